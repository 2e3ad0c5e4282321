"""The first row of the paper's Table 2, worked through in exact numbers."""

from symbolic_jsq import Model

print(Model(lam=4, mu=[4.5, 3, 5]).derive().latex(standalone=True), end="")
