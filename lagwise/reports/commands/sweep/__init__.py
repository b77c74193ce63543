"""What a sweep adds to the reports."""
