"""`stress-field` and `yield-lines`: declared in `declare`, which loads no solver, and carried out beside it."""
