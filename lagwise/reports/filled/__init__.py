"""A copy of the user's own workbook, with the answers beside its rows."""
