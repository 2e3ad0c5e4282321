"""The paper's unknowns as SymPy symbols, and parameters as SymPy values."""

from typing import Any

import sympy

from symbolic_jsq.chain.blocks import generate_blocks
from symbolic_jsq.chain.rules import Phase, everyone
from symbolic_jsq.chain.states import label, label_text
from symbolic_jsq.parameters.parameter_set import Parameters

ETA = sympy.Symbol("eta")
Z = sympy.Symbol("z")


def number(value: Any) -> Any:
    """A Fraction or a FLINT rational as a SymPy number. A SymPy expression passes through."""
    if isinstance(value, sympy.Basic):
        return value
    return sympy.Rational(int(value.numerator), int(value.denominator))


def polynomial(coefficients: Any, variable: Any) -> Any:
    """A FLINT polynomial as a SymPy expression."""
    return sympy.Add(*(number(c) * variable**power for power, c in enumerate(coefficients.coeffs())))


def in_sympy(parameters: Parameters) -> Parameters:
    return parameters.map(number)


def block_matrices(parameters: Parameters) -> dict[str, Any]:
    """B_0 to A_2, and A, as SymPy matrices."""
    named = generate_blocks(in_sympy(parameters)).named()
    return {name: sympy.ImmutableMatrix(block.rows, block.columns, block.flat()) for name, block in named.items()}


def probability_symbol(level: str, phase: Phase, queues: int) -> Any:
    return sympy.Symbol(f"P_{{{level},{label_text(label(phase, queues))}}}")


def boundary_symbols(queues: int) -> tuple[Any, ...]:
    return tuple(probability_symbol("0", Phase(everyone(queues), server), queues) for server in range(queues))


def pgf_symbol(phase: Phase, queues: int) -> Any:
    return sympy.Symbol(f"G_{{{label_text(label(phase, queues))}}}(z)")
