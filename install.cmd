@echo off
rem Double-click this to set pshxl up for this user. It needs no administrator rights.
setlocal
set "JOB=%~1"
if "%JOB%"=="" set "JOB=install"
set "NEW_ENOUGH=import sys; sys.exit(sys.version_info < (3, 11))"
set PYTHON=py -3
%PYTHON% -c "%NEW_ENOUGH%" >nul 2>&1 && goto found
set PYTHON="%LOCALAPPDATA%\Programs\Python\Python312\python.exe"
if exist %PYTHON% goto found
choice /m "Python 3.11 or later was not found. Install Python 3.12 for this user"
if errorlevel 2 goto finish
winget install --exact --id Python.Python.3.12 --scope user
if exist %PYTHON% goto found
echo Install Python from python.org, and run this again.
goto finish
:found
%PYTHON% "%~dp0run.py" %JOB%
:finish
pause
