"""The project in whole numbers, and what can be worked out from it without search."""
