"""The general three-queue E[L_i], on one page."""

from symbolic_jsq import Model

print(Model.symbolic().closed_form("mean_length").latex(standalone=True), end="")
