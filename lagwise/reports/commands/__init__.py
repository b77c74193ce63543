"""What each further command adds to the reports: see `lagwise.reports.blocks`."""
