"""The independent checks that several methods share. Each method's own are the `check` files of its folder.

They take plain arrays and lists: the user's input and the answer. They import no solver, not even `core`, so a
fault there cannot hide itself.
"""
