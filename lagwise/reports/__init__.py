"""Results as Excel, HTML and JSON."""
