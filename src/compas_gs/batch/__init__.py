"""One operation over many files, or over a sweep of its options."""
