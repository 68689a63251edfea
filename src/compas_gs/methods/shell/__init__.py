"""Shells from stress functions, and nets from force densities."""
