"""LibreOffice Calc. A cell calls a Basic function, that the bridge script, and that our Python as a child process."""
