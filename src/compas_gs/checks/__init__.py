"""The independent checks of answers, one file for each method.

They take plain arrays and lists: the user's input and the answer. They import no solver, not even `core`, so a
fault there cannot hide itself.
"""
