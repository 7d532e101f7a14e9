"""Excel, through xlwings. None of this has been run in Excel: `docs/excel.md` says what has been tested instead."""
