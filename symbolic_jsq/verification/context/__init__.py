"""What the sentence around a formula makes of it: a claim, a range, a definition or a special case."""
