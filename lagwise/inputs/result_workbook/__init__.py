"""A workbook that Lagwise wrote, read again as input."""
