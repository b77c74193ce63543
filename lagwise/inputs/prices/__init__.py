"""From the built-in prices to the study's own: its market, then a fit to its quotes."""
