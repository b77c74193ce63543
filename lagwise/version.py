"""The release, and the version of what it stores."""

__version__ = "1.1.0"

# Of the JSON result. Keys are only ever added to it.
FORMAT = 1
# Of the result workbook. Raise it only together with a tested migration.
WORKBOOK_FORMAT = 2
