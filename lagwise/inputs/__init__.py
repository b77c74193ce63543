"""A file becomes a Study: `files` loads it, `cells` parses values, `sheets` finds tables, `lines` resolves rows."""
