"""Limits, costs, the search for one line and the choice for a whole plant."""
