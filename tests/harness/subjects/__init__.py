"""One module for each family of operations, with its list `SUBJECTS`."""
