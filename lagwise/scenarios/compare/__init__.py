"""`lagwise compare`: what changed between two revisions of a line list."""
