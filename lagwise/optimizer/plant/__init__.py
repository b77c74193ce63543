"""One build-up for each line, under limits on the whole plant."""
