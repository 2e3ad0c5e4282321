"""Three identical queues: a double inner root, and rational formulas."""

from symbolic_jsq import Model

sections = ["determinant", "roots", "boundary", "functions", "moments", "stability"]
print(Model(lam="lam", mu=["mu"] * 3).derive(sections).latex(standalone=True), end="")
