"""Picks the method, keeps it to its limits, and checks what it returns."""
