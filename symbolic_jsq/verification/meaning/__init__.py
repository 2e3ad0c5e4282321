"""What the names in a formula stand for, and what the formula comes to."""
