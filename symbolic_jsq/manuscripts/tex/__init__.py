"""Reads TeX: comments, verbatim text, files, macros, conditionals and environments. It knows no mathematics."""
