"""The paper's method: A(z) G(z) = P(z), Cramer's rule, and the roots of |A(z)| inside the unit disk."""
