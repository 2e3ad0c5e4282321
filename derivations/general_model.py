"""The general three-queue model: the whole method, in symbols."""

from symbolic_jsq import Model

print(Model.symbolic().derive().latex(standalone=True), end="")
