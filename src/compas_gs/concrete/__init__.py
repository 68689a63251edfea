"""Reinforced concrete: stress fields, which are lower bounds, and yield lines, which are upper bounds."""
