"""The closed form of one of a chain's measures."""

from collections.abc import Mapping
from fractions import Fraction
from functools import partial
from itertools import islice
from typing import Any, NamedTuple

from symbolic_jsq.arithmetic import balls
from symbolic_jsq.arithmetic.sympy_values import Z
from symbolic_jsq.chain.instance import Instance
from symbolic_jsq.errors import ComputationError, InputError
from symbolic_jsq.formulas.chains.determinant import Determinant
from symbolic_jsq.formulas.chains.roots import COEFFICIENTS, RootFactor
from symbolic_jsq.formulas.chains.solution import NamedChain, Route, Wanted
from symbolic_jsq.formulas.chains.stability import instabilities
from symbolic_jsq.formulas.chains.symbolic import SymbolicChain
from symbolic_jsq.formulas.formula import Formula, Requirement, Step, needed
from symbolic_jsq.formulas.interpreter import Interpreter
from symbolic_jsq.formulas.program import Layout
from symbolic_jsq.formulas.values import approximate
from symbolic_jsq.measures import solving
from symbolic_jsq.measures.catalogue import Catalogue
from symbolic_jsq.measures.quantities import Piece, Quantity
from symbolic_jsq.measures.stability import unstable_error

EXTRAS = ("pgf", "stability")  # what has a formula without being a measure
_SHORT, _LONG, _TRIES = 60, 2500, 9  # between these sizes, other routes are tried for a shorter formula


class ChainFormula(NamedTuple):
    """``vanishing`` is 0 just at the one inner root. It is given, with its steps, if that root's polynomial is long."""

    formula: Formula
    chain: SymbolicChain
    stability: Layout
    parts: list[RootFactor]
    vanishing: tuple[list[Step], Any] | None = None


def chain_formula(instance: Instance, asked: str, about: str) -> ChainFormula:
    catalogue = Catalogue(instance.rules)
    if asked == "stability" and asked in catalogue.entries:
        raise InputError("stability names both the condition and a measure of the model: rename the measure.")
    measure = asked if asked in EXTRAS and asked not in catalogue.entries else catalogue.standard(asked)
    chain = SymbolicChain(instance)
    stability, solved = instabilities(chain), partial(_solved, chain, measure)
    message = "The formula holds for positive constants and rates. Derive it with a constant fixed to make a rate 0."
    positive = [*(each for each in chain.symbols if any(rate.has(each) for rate in chain.rates)), *chain.conditions]
    requirements = [Requirement(each, ">", "valid", message) for each in positive]
    if measure == "stability":
        verdicts: dict[tuple[int, ...], Any] = {(k,): each for k, each in enumerate(stability.results, 1)}
        formula = Formula(measure, about, chain.symbols, stability.steps, verdicts, _only, requirements, solved)
        return ChainFormula(formula, chain, stability, [])

    is_pgf = measure not in catalogue.entries
    if is_pgf and not chain.levels.tail:
        raise InputError("A finite chain has no levels, so no generating functions: ask for a measure.")
    named = NamedChain(chain, Determinant(chain), Wanted(functions=True) if is_pgf else Wanted([measure]), stability)
    keys: list[Any] = list(chain.naming.labels) if is_pgf else [()]
    layout, vanishing = _shortest(named, chain, is_pgf)
    unstable = "The chain is unstable at these parameters."
    requirements += [Requirement(-each, ">", "stable", unstable) for each in stability.results if each.free_symbols]
    requirements += [each for part in named.parts for each in part.requirements()]
    formula = Formula(
        measure,
        about,
        (*chain.symbols, *[Z] * is_pgf),
        layout.steps,
        dict(zip(keys, layout.results)),
        (lambda values: dict(zip(keys, values))) if is_pgf else _only,
        requirements,
        solved,
        stability.steps,
    )
    if not is_pgf:
        _require_agreement(formula, chain)
    return ChainFormula(formula, chain, stability, named.parts, vanishing)


def with_vanishing(
    named: NamedChain, terms: list[Any], groups: list[Any]
) -> tuple[Layout, tuple[list[Step], Any] | None]:
    inner = [part for part in named.parts if part.inside]
    if len(inner) != 1 or not inner[0].is_long or inner[0].inside != 1 or len(named.vanishing) != 1:
        return named.layout(terms, groups), None
    steps, (*results, zero) = named.layout([*terms, *named.vanishing], [*groups, None])
    if not any(step.is_root for step in needed(steps, results)):
        return named.layout(terms, groups), None
    own = needed([step for step in steps if not step.is_root], [zero])
    return Layout(steps, results), (own, zero)


def _shortest(named: NamedChain, chain: SymbolicChain, is_pgf: bool) -> tuple[Layout, tuple[list[Step], Any] | None]:
    def laid_out(each: NamedChain) -> tuple[Layout, tuple[list[Step], Any] | None]:
        return with_vanishing(each, list(each.terms.values()), [0] * len(each.terms))

    first, levels = laid_out(named), chain.levels
    if not _SHORT < _reading_cost(first) < _LONG or is_pgf:
        return first
    origins = sorted({min(levels.lowest, 0), levels.lowest, max(levels.first - 1, levels.lowest), levels.first})
    tries = _TRIES * (2 if 4 < len(levels.tail) <= 10 else 1)  # fewer leave little choice, and more take long
    routes = [Route(origin, seed, is_trial=True) for seed in range(tries // len(origins)) for origin in origins]
    best = min(routes, key=lambda route: _reading_cost(laid_out(named.again(route))))
    return min(first, laid_out(named.again(best._replace(is_trial=False))), key=_reading_cost)


def _reading_cost(found: tuple[Layout, object]) -> int:
    steps, results = found[0]
    return Layout([step for step in steps if not step.is_root and step.note != COEFFICIENTS], results).cost()


def _only(values: list[Any]) -> Any:
    return values[0]


def _solved(chain: SymbolicChain, measure: str, values: Mapping[Any, Fraction], digits: int) -> list[Any]:
    instance = chain.instance.with_numbers({symbol.name: value for symbol, value in values.items()})
    if measure == "stability":
        return [instance.structure.is_stable]
    if Z not in values:
        return [solving.solve(instance, digits, "auto").measure(measure)]
    if not instance.structure.is_stable:
        raise unstable_error(instance)
    if values[Z] == 1 and (solved := solving.solve(instance, digits, "auto")).steady.phases == chain.part.phases:
        sites, first = solved.steady.states, solved.steady.first
        return [
            solved.mean(
                Quantity([int(n is not None and j == phase) for n, j in sites], [Piece(first, None, {phase: (1,)})])
            )
            for phase in range(len(chain.part.phases))
        ]
    raise InputError("The formula is singular here, as at a root of |A(z)| or where a rate is 0: move z or a constant.")


def _require_agreement(formula: Formula, chain: SymbolicChain) -> None:
    """With the numeric solver, at a point that played no part in the derivation."""
    point = next(islice(chain.points(), 20 * bool(chain.symbols), None))
    found = approximate(Interpreter(formula, list(formula.results.values())), list, list(point.values()), 80, ())
    try:
        [wanted] = formula.solved({symbol: balls.fraction(value) for symbol, value in point.items()}, 20)
    except ComputationError:  # a 0 that it cannot confirm
        return
    if found is None or abs(found[0] - balls.point(wanted.value)) > abs(found[0]) * 1e-14:
        raise ComputationError("The formula disagrees with the numeric solver, so it is withheld: please report this.")
