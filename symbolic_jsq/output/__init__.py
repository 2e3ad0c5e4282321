"""Formats. They render results and compute nothing."""
