"""What the reports say of prices: their basis, a fit to quotes, and the quotes worth asking for."""
