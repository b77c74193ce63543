"""The release, and the version of what it stores."""

__version__ = "1.0.0"

# Of the JSON result and the result workbook. Raise it only together with a tested migration.
FORMAT = 1
