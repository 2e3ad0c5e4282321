"""A measure as a function of one parameter: its series, and the values that meet a goal."""
