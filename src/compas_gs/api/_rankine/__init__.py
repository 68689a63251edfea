"""`rankine`: declared in `declare`, which loads no solver, and carried out beside it."""
