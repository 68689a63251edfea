"""The results that are not yet frozen data."""
