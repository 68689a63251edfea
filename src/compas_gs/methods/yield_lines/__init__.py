"""The collapse of slabs along yield lines."""
