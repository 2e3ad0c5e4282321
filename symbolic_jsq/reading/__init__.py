"""Users' files: bytes become text, and spreadsheets become rows of parameters."""
