"""Airy stress functions: the polyhedra over a form and its force diagram."""
