"""Figures. Each kind is a function that yields `Drawing`s, and yields none where it has nothing to show."""
