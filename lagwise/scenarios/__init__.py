"""The vocabulary, units, reading files, and running studies and sweeps."""
