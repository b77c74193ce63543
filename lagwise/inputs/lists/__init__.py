"""One list from the sheets that it runs over."""
