"""What `compare` adds to the reports: the changed lines and inputs, and the differences in bill and totals."""
