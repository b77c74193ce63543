"""From a file, a DataFrame or a mapping to sheets of cells. Nothing here knows what the cells mean."""
