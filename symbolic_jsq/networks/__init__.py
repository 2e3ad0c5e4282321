"""Mean times in the states of a finite network, for any method that needs them."""
