"""Mechanisms, and the stiffness that forces give them."""
