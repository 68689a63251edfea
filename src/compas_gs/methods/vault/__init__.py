"""Dieste's Gaussian vaults, and the buckling of parabolic arches."""
