"""Funicular polygons, and what is built on them: reactions, frames, masonry arches and vaults."""
