"""`lagwise table`: a build-up for each pipe size and temperature band, and what it costs to follow them."""
