"""Step one: from bytes to a grid of cells."""
