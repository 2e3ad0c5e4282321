"""Judges what a manuscript or a table states about a chain, and checks our own solution of it."""
