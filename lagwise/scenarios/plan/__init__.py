"""`lagwise plan`: one build-up for each line, for the least total cost under limits on the plant."""
