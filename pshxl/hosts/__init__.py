"""Excel and LibreOffice: the functions and buttons in each, and putting them there."""
