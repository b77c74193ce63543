"""The catalog: insulation, jackets, pipes, fittings, fuels and prices."""
