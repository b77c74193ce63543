"""What the cells of each sheet mean. `scenarios.read` puts the parts together."""
