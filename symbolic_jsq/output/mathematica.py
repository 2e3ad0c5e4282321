"""A closed form as a Wolfram Language function."""

import re
from typing import Any

from symbolic_jsq.chain.notation import ETA
from symbolic_jsq.formulas.formula import Formula, inequality
from symbolic_jsq.output.expressions import TextPrinter
from symbolic_jsq.output.line_breaks import BREAK, break_lines
from symbolic_jsq.output.names import mathematica_name

_FUNCTIONS = {"sqrt": "Sqrt", "cos": "Cos", "acos": "ArcCos", "Abs": "Abs"}


class MathematicaPrinter(TextPrinter):
    def symbol(self, name: str) -> str:
        return mathematica_name(name)

    def power(self, base: str, exponent: str) -> str:
        return f"{base}^({exponent})" if "/" in exponent else f"{base}^{exponent}"

    def function(self, name: str, argument: str) -> str:
        call = f"{_FUNCTIONS[name]}[{argument}]"
        return f"Re[{call}]" if name == "cos" else call


def mathematica_function(formula: Formula) -> str:
    printer = MathematicaPrinter()

    def written(value: Any) -> str:
        if isinstance(value, tuple):
            return "{" + ",\n   ".join(map(written, value)) + "}"
        if isinstance(value, dict):
            return "<|" + ",\n    ".join(f"{{{str(d)[1:-1]}}} -> {written(pgf)}" for d, pgf in value.items()) + "|>"
        return "\n      ".join(break_lines(printer.marked(value), 90, 90))

    statements = [
        f"eta = eta /. First[Solve[{written(step.expression)} == 0 && 0 < eta < 1, eta, Reals]]"
        if step.symbol == ETA and step.is_root
        else f"{printer.line(step.symbol)} = {written(step.expression)}"
        for step in formula.steps
    ]
    result = formula.shaped(list(formula.results.values()))
    statements.append(
        " < ".join(map(written, inequality(result))) if formula.measure == "stability" else written(result)
    )
    name = re.sub("_(.)", lambda letter: letter[1].upper(), formula.measure).replace("eta", "tailRatio")
    arguments = ", ".join(f"{printer.line(symbol)}_" for symbol in formula.arguments)
    local = ", ".join(BREAK + printer.line(step.symbol) for step in formula.steps)
    valid = "" if formula.measure == "stability" else " It holds when the system is stable."
    return (
        (
            f"(* The closed form of {formula.measure}.{valid} Give exact arguments, and apply N for digits. *)\n"
            f"{name}[{arguments}] := Module[\n  {{" + "\n   ".join(break_lines(local, 100, 100)) + "},\n  "
        )
        + ";\n  ".join(statements)
        + "\n]\n"
    )
