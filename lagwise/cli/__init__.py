"""The command line."""

from lagwise.cli.entry import main

__all__ = ["main"]
