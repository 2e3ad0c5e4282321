"""A closed form as a report, and a chain's as a document."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from symbolic_jsq.arithmetic.sympy_values import Z
from symbolic_jsq.chain.instance import Instance
from symbolic_jsq.formulas.chains.closed import ChainFormula, chain_formula
from symbolic_jsq.formulas.chains.roots import RootFactor
from symbolic_jsq.formulas.chains.symbolic import SymbolicChain
from symbolic_jsq.formulas.expansion import size
from symbolic_jsq.formulas.formula import Formula, Step, inequality, needed
from symbolic_jsq.notation.expressions import TextPrinter
from symbolic_jsq.notation.latex_math import LatexPrinter
from symbolic_jsq.reports import constants
from symbolic_jsq.reports.document import Document, Equation, Equations, Paragraph, Part, Written
from symbolic_jsq.reports.report import Report
from symbolic_jsq.reports.steps import inequalities, sentence, stability_parts, step_parts
from symbolic_jsq.spelling import latex_name, latex_text

_STATED_SIZE = 60  # of a stability condition within another formula


@dataclass
class FormulaReport(Report):
    """``names`` has one for each result. ``lay_out`` is called only when the document is asked for."""

    formula: Formula
    parameters: dict[str, Any]
    names: Sequence[str]
    lay_out: Callable[[], Document]
    label_text: Callable[[Any], str] = str

    is_prose = True

    def document(self) -> Document:
        return self.lay_out()

    def data(self) -> dict[str, Any]:
        formula, line = self.formula, TextPrinter().line
        result = formula.shaped([line(value) for value in formula.results.values()])
        if formula.is_verdict:
            result = " and ".join(" < ".join(map(line, inequality(each))) for each in formula.results.values())
        elif isinstance(result, dict):
            result = {self.label_text(label): text for label, text in result.items()}
        definitions = [
            {"name": step.symbol.name, "root_of" if step.is_root else "value": line(step.expression)}
            for step in formula.steps
        ]
        content = {
            "measure": formula.measure,
            "parameters": self.parameters,
            "definitions": definitions,
            "result": result,
        }
        content["conditions"] = [f"{line(each.expression)} {each.relation} 0" for each in formula.requirements]
        checks = [{"name": step.symbol.name, "value": line(step.expression)} for step in formula.checks]
        return content | ({"condition_definitions": checks} if checks else {})


def chain_report(instance: Instance, measure: str) -> FormulaReport:
    found = chain_formula(instance, measure, constants.constants_text(instance, decimal=False))
    formula, naming = found.formula, found.chain.naming
    names = [f"G_{k}" for k in range(len(formula.results))] if Z in formula.arguments else [formula.measure]
    if formula.is_verdict:
        names = [f"instability_{k + 1}" for k in range(len(formula.results))]
    return FormulaReport(
        formula,
        constants.constants_data(instance, decimal=False),
        names,
        lambda: Document(f"Closed form: {latex_text(formula.measure)}", list(_chain_parts(found))),
        lambda label: naming.phase_text(naming.labels.index(label)),
    )


def _chain_parts(found: ChainFormula) -> Iterator[Part]:
    formula, chain, stability, parts, vanishing = found
    yield from constants.constant_parts(chain.instance)
    if formula.is_verdict:
        yield from (*step_parts(formula.steps), *stability_parts(stability.results, "chain"), *validity_parts(chain))
        return
    if Z in formula.arguments:
        yield Paragraph(
            f"{constants.structure_text(chain.instance, True)} {level_sentences(chain)} {pgf_sentence(chain)}"
        )
    roots = {step.symbol for step in needed(formula.steps, (each for part in parts for each in part.symbols))}
    note = (
        "The equations at the boundary, at the roots and at $z = 1$ give" if chain.levels.tail else "Elimination gives"
    )
    note = note if roots else note.replace(", at the roots", "")
    yield from rooted_parts([s if s.symbol in roots else s._replace(note=note) for s in formula.steps], vanishing)
    unstable = [each for each in stability.results if each.free_symbols]
    stated = unstable if not stability.steps and sum(map(size, unstable)) <= _STATED_SIZE else []
    negatives = [*stated, *(-each for each in chain.conditions)]
    given = "For positive constants" + (" with " + ", ".join(["{} < {}"] * len(negatives))) * bool(negatives)
    stable = ", and a stable chain," if len(stated) < len(unstable) else ", the chain is stable, and" if stated else ","
    lead = sentence(
        given + stable if chain.rates else "In the steady state,",
        *(side for each in negatives for side in inequality(each)),
    )
    yield lead._replace(source=lead.source.replace("$ < $", " < "), bare=inequalities(negatives) if negatives else None)
    if Z in formula.arguments:
        yield Equations([Equation(chain.naming.pgf(j), value) for j, value in enumerate(formula.results.values())])
    else:
        yield Equations([Equation(measure_name(chain, formula.measure), formula.results[()])])
    yield from assumption_parts(parts)


def level_sentences(chain: SymbolicChain) -> str:
    """What the level and a phase stand for, in the model's own variables."""
    n, steps = chain.level_letter, zip(chain.instance.rules.variables, chain.part.direction)
    offsets = {each.name: f" {'-' if k > 0 else '+'} {abs(k) if abs(k) > 1 else ''}{n}" for each, k in steps if k}
    names = ", ".join(latex_name(name) + offsets.get(name, "") for name in chain.naming.variables)
    if not names:
        return f"We write $P_{{{n}}}$ for the probability of level ${n}$."
    return (
        f"We write $P_{{{n},j}}$ for the probability of level ${n}$ and phase $j$, where $j$ is the value of "
        f"${f'({names})' if len(chain.naming.variables) > 1 else names}$."
    )


def pgf_sentence(chain: SymbolicChain) -> str:
    n, shift = chain.level_letter, max(-chain.levels.lowest, 0)
    terms = f"P_{{{n},j}}" if chain.naming.variables else f"P_{{{n}}}"
    return rf"Let $G_j(z) = \sum_{n} {terms} z^{{{n}{f' + {shift}' * bool(shift)}}}$."


def measure_name(chain: SymbolicChain, measure: str) -> Written:
    return Written(measure, chain.catalogue.entries[measure].column.latex)


def rooted_parts(steps: Sequence[Step], vanishing: tuple[list[Step], Any] | None) -> Iterator[Part]:
    """A root whose polynomial is too long to read is defined by the elimination's last pivot instead."""
    root = next((step for step in steps if step.is_root), None)
    if vanishing is None or root is None:
        yield from step_parts(steps)
        return
    own, zero = vanishing
    yield sentence(
        "Let {} be the root of $|A(z)|$ in the unit disk other than 0 and 1. For it, the quantities", root.symbol
    )
    yield Equations([Equation(step.symbol, step.expression) for step in own], packed=True)
    yield Paragraph("meet the following equation, and for no other such number:")
    yield Equations([Equation(zero, 0)])
    done = {step.symbol for step in (*own, *needed(steps, [root.symbol]))}
    yield from step_parts([step for step in steps if step.symbol not in done])


def validity_parts(chain: SymbolicChain) -> list[Part]:
    if not chain.rates:
        return []
    if not chain.conditions:
        return [Paragraph("The constants in the rates are taken to be positive.")]
    return [
        Paragraph("The constants in the rates are taken to be positive, with"),
        inequalities([-each for each in chain.conditions]),
    ]


def assumption_parts(parts: Sequence[RootFactor]) -> Iterator[Part]:
    """Where stability alone does not settle how the inner roots are shared among the factors."""
    if shared := [part for part in parts if not part.is_settled]:
        yield Paragraph(
            "The formula assumes these numbers of roots in the unit disk, as at every point that was tried:"
        )
        names = [Written(f"roots_in_the_disk({TextPrinter().line(part.polynomial(Z))})", "") for part in shared]
        yield Equations(
            [
                Equation(
                    name._replace(latex=rf"\#\bigl[{LatexPrinter(12).marked(part.polynomial(Z))}\bigr]"), part.inside
                )
                for name, part in zip(names, shared)
            ]
        )
