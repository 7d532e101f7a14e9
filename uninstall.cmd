@echo off
rem Double-click this to remove pshxl. Workbooks, other macros and Python itself stay.
call "%~dp0install.cmd" uninstall
