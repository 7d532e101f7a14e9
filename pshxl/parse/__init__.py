"""Input as people type it. Cells, workbooks and CSV files all pass through here."""
