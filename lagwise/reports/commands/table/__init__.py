"""What `table` adds to the reports: each table with its basis and heat map, and the cost of following it."""
