"""Reads a manuscript into sentences of parsed formulas. It knows nothing of any model."""
