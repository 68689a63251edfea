"""Funicular polygons, resultants and the reactions of beams."""
