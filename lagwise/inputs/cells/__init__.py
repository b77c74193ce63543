"""From one cell to one value in SI units. Every parser returns a value or raises CellError."""
