"""Structures in space, and their force cells."""
