"""The forces in a pin-jointed structure, and its force diagram."""
