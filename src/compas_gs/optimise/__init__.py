"""Least material: the load path as a nonlinear program, and as the score of an evolution."""
