"""Sweeps: each line designed again over a grid of inputs, one input at a time, or in random samples."""
