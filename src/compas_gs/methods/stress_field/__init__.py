"""Stress fields in walls and blocks of reinforced concrete."""
