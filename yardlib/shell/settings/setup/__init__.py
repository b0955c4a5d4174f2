"""The set-up workbook: a station's settings as a form in Excel, written and read back."""
