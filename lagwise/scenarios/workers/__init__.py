"""Sharing a long list's work among the cores."""
