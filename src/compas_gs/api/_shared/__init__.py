"""What the results of several operations have in common."""
