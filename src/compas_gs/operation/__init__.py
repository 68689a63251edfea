"""What every method shares: how it is declared, what it returns, and how that is shown."""
