"""Second stage: the rules, and the Markov chain that they generate."""
