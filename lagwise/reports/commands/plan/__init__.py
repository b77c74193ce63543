"""What `plan` adds to the reports: its status, the plant's limits, the work list and three charts."""
