"""The limit analysis of masonry arches."""
