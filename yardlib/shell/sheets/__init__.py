"""The sorting sheet as text and in Excel."""
