"""The closed form of one of the queues' measures."""

from collections.abc import Iterator, Mapping
from fractions import Fraction
from functools import partial
from itertools import combinations
from typing import Any, NamedTuple

import sympy

from symbolic_jsq import limits
from symbolic_jsq.arithmetic import balls
from symbolic_jsq.arithmetic.sympy_values import ETA, Z, number
from symbolic_jsq.errors import InputError
from symbolic_jsq.formulas.formula import Formula, Requirement, Step, Weights, coefficients
from symbolic_jsq.jsq.formulas.algebra import ETA_INDEX
from symbolic_jsq.jsq.formulas.eta import in_powers_of_eta
from symbolic_jsq.jsq.formulas.named_solution import NamedSolution, without_tie_breaks
from symbolic_jsq.jsq.formulas.sampling import at_values
from symbolic_jsq.jsq.measures.catalogue import FORMULA_EXTRAS, MEASURES, OF_THE_TOTAL, require_measure
from symbolic_jsq.jsq.measures.definitions import Measures
from symbolic_jsq.jsq.measures.solving import solve
from symbolic_jsq.jsq.model.classes import Classes
from symbolic_jsq.jsq.model.parameters import Parameters, read_parameters
from symbolic_jsq.jsq.model.rules import Phase, State, everyone
from symbolic_jsq.jsq.model.states import label, lag, phases
from symbolic_jsq.jsq.reports.parameters import parameters_text
from symbolic_jsq.jsq.solving.stability import is_stable
from symbolic_jsq.measures.columns import Indices, entries


class QueueFormula(NamedTuple):
    """``indexed`` holds the names whose subscripts are sets of queues. K and H have a row for each of ``classes``."""

    formula: Formula
    parameters: Parameters
    indexed: frozenset[Any]
    classes: Classes


def derive_formula(parameters: Parameters, measure: str, radicals: bool = False) -> QueueFormula:
    require_measure(measure, FORMULA_EXTRAS)
    if measure == "pgf":
        limits.require_queues(
            parameters.queues, limits.SYSTEM_QUEUES, "A formula for every G_d(z)", "ask for a measure"
        )
    simplest = without_tie_breaks(parameters) if measure in (*OF_THE_TOTAL, "stability") else parameters
    derivation = NamedSolution(simplest, radicals, lumped=True)
    program, queues = derivation.program, parameters.queues
    if measure == "stability":
        terms: dict[Indices, Any] = {(): derivation.instability}
    elif measure == "pgf":
        terms = {label(phase, queues): derivation.pgf(phase) for phase in phases(queues)}
    else:
        terms = dict(entries(derivation.eta if measure == "eta" else getattr(derivation.measures, measure)))
    goals, degree = list(map(program.algebra.term, terms.values())), len(program.algebra.modulus) - 1
    is_reduced = bool(simplest.symbols) and 0 < degree <= 2 < queues and len(derivation.classes.counts) > 1
    layout = (program.expanded_layout(goals) if is_reduced else None) or program.layout(goals)

    def shaped(values: list[Any]) -> Any:
        if measure == "pgf":
            return dict(zip(terms, values))
        rank = MEASURES[measure].rank if measure in MEASURES else 0
        if rank == 2:
            return tuple(tuple(values[start : start + queues]) for start in range(0, len(values), queues))
        return tuple(values) if rank else values[0]

    weights = free_weights(parameters)
    requirements = list(_validity(parameters, weights))
    if measure != "stability":
        requirements.append(_stability(derivation, layout.steps))
    formula = Formula(
        measure,
        f"Join the shortest queue, serve the longest: {parameters_text(parameters, decimal=False)}",
        (*parameters.symbols, *([Z] if measure == "pgf" else [])),
        layout.steps,
        dict(zip(terms, layout.results)),
        shaped,
        requirements,
        partial(_solved, parameters, measure),
        weights=weights,
    )
    return QueueFormula(formula, parameters, frozenset(program.indexed), derivation.classes)


def _stability(derivation: NamedSolution, steps: list[Step]) -> Requirement:
    """Eta's polynomial has a root in (0, 1) just when the system is stable."""
    polynomial = next((step.expression for step in steps if step.is_root), None)
    if polynomial is None and derivation.minimal is None:
        named = {step.symbol for step in steps}
        polynomial = derivation.program.in_terms_of(in_powers_of_eta(derivation.coefficients), named)
    elif polynomial is None:
        polynomial = derivation.program.expander.collect(derivation.minimal, ETA_INDEX)
    parts = coefficients(polynomial, ETA)
    # det K is positive, but in light traffic floats cannot show that.
    at_zero = 1 if polynomial.free_symbols - {ETA, *derivation.parameters.symbols} else parts[0]
    return Requirement(-at_zero * sum(parts), ">", "stable", "The system is unstable at these parameters.")


def free_weights(parameters: Parameters) -> Weights | None:
    fixed, free = sympy.expand(sympy.cancel(sum(map(number, parameters.p)))).as_coeff_Add()
    if free != 0 and fixed < 1 and all(term.as_coeff_Mul()[1].is_Symbol for term in sympy.Add.make_args(free)):
        return Weights(sorted(free.free_symbols, key=str), free, 1 - fixed)
    return None


def _validity(given: Parameters, weights: Weights | None) -> Iterator[Requirement]:
    parameters = given.map(number)
    for rate in dict.fromkeys((parameters.lam, *parameters.mu, *parameters.q)):
        if rate.free_symbols:
            yield Requirement(rate, ">", "valid", "The rates and the weights q must be positive.")
    message = "The p_i must be probabilities that sum to 1, and at most one may be 0."
    yield from (Requirement(p, ">=", "valid", message) for p in dict.fromkeys(parameters.p) if p.free_symbols)
    pairs = dict.fromkeys(a + b for a, b in combinations(parameters.p, 2))
    yield from (Requirement(pair, ">", "valid", message) for pair in pairs if pair.free_symbols)
    if weights is None and (excess := sympy.cancel(sum(parameters.p) - 1)) != 0:
        yield Requirement(excess, "==", "valid", message)


def _solved(symbolic: Parameters, measure: str, values: Mapping[Any, Fraction], digits: int) -> list[Any]:
    parameters = read_parameters(*at_values(symbolic, dict(values)))
    if measure == "stability":
        return [is_stable(parameters)]
    solved = solve(parameters, digits, "spectral")
    if measure != "pgf":
        return [value for _, value in entries(solved.measure(measure))]
    z = balls.rational(values[Z])
    if solved.evaluation.exact_measures.eta * z == 1:
        raise InputError("z is the pole 1/eta of the generating functions: choose another value.")

    def pgf(phase: Phase, measures: Measures) -> Any:
        empty = measures.boundary[phase.server] * int(phase.longest == everyone(parameters.queues))
        return empty + measures.distribution.probability(State(1, phase)) * z ** (1 - lag(phase)) / (
            1 - measures.eta * z
        )

    return [solved.evaluation.answer(partial(pgf, phase)) for phase in phases(parameters.queues)]
