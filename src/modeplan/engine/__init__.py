"""The default solver: reduce, relax, search and prove."""
