"""The vocabulary: fields, measures and problems, a study as read, and its results."""
