"""One folder for each method. docs/architecture.md says what it holds."""
