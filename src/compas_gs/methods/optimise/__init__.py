"""Shapes of least material, by search and by evolution."""
