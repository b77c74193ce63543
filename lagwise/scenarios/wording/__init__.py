"""Outcomes in words: explanations, warnings and advice."""
