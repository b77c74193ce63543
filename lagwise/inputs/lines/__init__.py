"""The steps from a row's values to its Line. `scenarios.resolve` runs them."""
