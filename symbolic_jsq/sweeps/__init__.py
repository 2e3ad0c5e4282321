"""Many scenarios at once: planning them, solving them, and what a plot of them needs."""
