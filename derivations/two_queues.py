"""The general two-queue model, where eta is a square root."""

from symbolic_jsq import Model

print(Model.symbolic(queues=2).derive().latex(standalone=True), end="")
