"""The compiled part of the search. Importing a module here imports Numba."""
