"""One build-up on one line: its heat flow, temperatures, cost and limits."""
