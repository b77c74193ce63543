"""Lagwise: the best insulation for each line of a plant."""
