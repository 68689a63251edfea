"""A form that follows its force diagram, and the correction of sketches."""
