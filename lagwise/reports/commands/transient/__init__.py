"""What `transient` adds to the reports: the history, a summary, and each line's charts."""
