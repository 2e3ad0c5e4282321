"""Pieces that several documents share: the parameters, and runs of definitions."""

from itertools import accumulate, pairwise

import sympy

from symbolic_jsq.arithmetic.sympy_values import number
from symbolic_jsq.jsq.measures.catalogue import MEASURES
from symbolic_jsq.jsq.model.counts import in_runs
from symbolic_jsq.jsq.model.parameters import Parameters
from symbolic_jsq.measures.columns import Indices, column_name
from symbolic_jsq.reports.document import Equation, Equations, Paragraph, Part, Written
from symbolic_jsq.reports.values import written_parameter
from symbolic_jsq.spelling import latex_name

COUNTS = {2: "two", 3: "three", 4: "four"}


def parameter_parts(parameters: Parameters, with_lam: bool = True) -> list[Part]:
    """The parameters that are not simply their own names."""
    named, (_, counts) = dict(parameters.named()), in_runs(parameters)
    for stem in ("mu", "p", "q"):
        if len(set(getattr(parameters, stem))) == 1:
            named = {f"{stem}_i" if name.startswith(stem) else name: value for name, value in named.items()}
    sides = {name: Written(name, latex_name(name)) for name in named}
    for first, end in pairwise(accumulate(counts or (), initial=1)):
        for stem in ("mu", "p", "q"):
            run = [sides.pop(name) for queue in range(first, end) if (name := f"{stem}_{queue}") in sides]
            if run := run if len(run) <= 2 else [run[0], Written("...", r"\dots"), run[-1]]:
                sides[f"{stem}_{first}"] = Written(*(" = ".join(forms) for forms in zip(*run)))
    rows = [
        Equation(sides[name], written_parameter(value))
        for name, value in named.items()
        if name in sides
        and (with_lam or name != "lam")
        and latex_name(getattr(value, "name", "{}")) != sides[name].latex
    ]
    opening = f"There are {COUNTS.get(parameters.queues, parameters.queues)} queues"
    if sympy.cancel(sum(map(number, parameters.p))) != 1:
        opening += ", whose probabilities $p_i$ sum to 1"
    return [Paragraph(f"{opening}, with"), Equations(rows, packed=True)] if rows else [Paragraph(f"{opening}.")]


def measure_name(name: str, indices: Indices, queues: int) -> Written:
    return Written(column_name(name, indices), MEASURES[name].notation(indices, queues, latex=True))
