"""The best build-up for one line."""
