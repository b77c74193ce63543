"""What else a designed line could have: each material alone, each stock thickness, and a dearer material."""
