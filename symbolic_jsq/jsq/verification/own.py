"""Checks our own solution of the queues: as that of any chain, and in what is special to them."""

from collections.abc import Iterator
from fractions import Fraction
from typing import Any

import sympy

from symbolic_jsq import limits, progress
from symbolic_jsq.arithmetic.linear import dot
from symbolic_jsq.arithmetic.polynomials import evaluate
from symbolic_jsq.arithmetic.sympy_values import ETA
from symbolic_jsq.chain.levels import Site
from symbolic_jsq.jsq.formulas.named_solution import NamedSolution
from symbolic_jsq.jsq.measures.catalogue import MEASURES
from symbolic_jsq.jsq.measures.solving import solve, unstable_error
from symbolic_jsq.jsq.model import rules
from symbolic_jsq.jsq.model.chain import queue_levels
from symbolic_jsq.jsq.model.notation import boundary_symbols
from symbolic_jsq.jsq.model.parameters import Parameters
from symbolic_jsq.jsq.model.rules import State
from symbolic_jsq.jsq.model.states import label, label_text, phases, state_at
from symbolic_jsq.jsq.verification.subject import CheckedQueues
from symbolic_jsq.methods.distribution import Distribution
from symbolic_jsq.verification import own
from symbolic_jsq.verification.report import Check

_PROOF_QUEUES = 3
_PROOF_BUDGET = 10**9  # none is given up


def queue_checks(subject: CheckedQueues) -> list[Check]:
    queues = subject.parameters.queues
    limits.require_queues(queues, limits.VERIFY_QUEUES, "Verification", "use fewer queues")
    if not subject.samples:
        raise unstable_error(subject.parameters)
    balance = own.at_samples(subject, own.BALANCE, _unbalanced, own.FOR_ALL_N)
    if balance.verdict == "holds" and queues <= _PROOF_QUEUES:
        balance = own.outcome(own.BALANCE, _unproved(queues), f"{own.FOR_ALL_N}, for the general closed form")
    methods = ["cramer"] * (queues <= limits.CRAMER_QUEUES) + ["spectral", "matrix-geometric"]

    def disagreements(sample: CheckedQueues) -> Iterator[str]:
        return own.disagreements([solve(sample.parameters, own.AGREEMENT_DIGITS + 2, m) for m in methods], MEASURES)

    flows = "the effective rates sum to lam, and P(idle) = 1 - sum of rho"
    agreement = f"{', '.join(methods)}, to {own.AGREEMENT_DIGITS} digits of every measure"
    return [
        *own.structure_checks(subject),
        balance,
        own.at_samples(subject, "the probabilities sum to 1", _unnormalised, "exactly"),
        own.at_samples(subject, "flow identities", _broken_flows, flows),
        own.at_samples(subject, "the methods agree", disagreements, agreement, "holds"),
    ]


def _exact(sample: CheckedQueues) -> Distribution:
    return sample.distribution(sample.evaluation.exact_measures)


def _unbalanced(sample: CheckedQueues) -> Iterator[str]:
    """From n = 2 on every term is geometric, so each residual is eta times the one before."""
    return own.unbalanced(sample, _exact(sample), 1, lambda residual: residual == 0)


def _unnormalised(sample: CheckedQueues) -> Iterator[str]:
    yield from [] if own.mass(sample.levels, _exact(sample)) == 1 else ["the total"]


def _broken_flows(sample: CheckedQueues) -> Iterator[str]:
    """The paper defines the effective rates by arrivals. We compute them from departures."""
    parameters, measures, found = sample.parameters, sample.evaluation.exact_measures, _exact(sample)
    joining = [0] * parameters.queues
    for index, (phase, above) in enumerate(zip(phases(parameters.queues), found.beyond(1, 0))):
        for _, rate in rules.moves(State(1, phase), parameters.queues):
            if rate.served is None:
                joining[rate.chosen] += (above + found.boundary.get((0, index), 0)) * rules.rate_value(rate, parameters)
    yield from (f"queue {i}" for i, (a, b) in enumerate(zip(joining, measures.arrival_rate), 1) if a != b)
    if sum(joining) != parameters.lam:
        yield "the sum of the effective rates"
    if sum(measures.boundary) != 1 - sum(rate / mu for rate, mu in zip(joining, parameters.mu)):
        yield "P(idle)"


def _general_model(queues: int) -> Parameters:
    """Every model of this size, in coordinates that keep expansions short: a_i = lam / (lam + mu_i), and q_N = 1."""
    lam, (chances, p, q) = sympy.Symbol("lam"), (sympy.symbols(f"{stem}1:{queues + 1}") for stem in "apq")
    return Parameters(
        lam, tuple(lam * (1 - a) / a for a in chances), (*p[:-1], 1 - sum(p[:-1])), (*q[:-1], Fraction(1))
    )


def _unproved(queues: int) -> Iterator[str]:
    """A proof in two steps, since the closed form is too large to expand.

    For any visits sigma and any eta, each residual is 0 or a stated combination of the entries of
    sigma (K - eta H). And the closed form's sigma makes those entries multiples of eta's polynomial.
    """
    progress.announce("proving the balance equations in symbols")
    derivation, span = NamedSolution(_general_model(queues), budget=_PROOF_BUDGET), range(queues)
    level, term, rates = derivation.level, derivation.program.algebra.term, derivation.rates
    eta, visits = term(ETA), [term(symbol) for symbol in boundary_symbols(queues)]
    exits = [b * visit for b, visit in zip(level.served, visits)]
    weights = level.weights(derivation.program.naming(""), visits, [eta * share for share in exits], "t y x")
    matrix = [[level.constant[i][j] - eta * level.slope[i][j] for i in span] for j in span]
    defects = [dot(visits, column) for column in matrix]
    all_defects = sum(defects)

    def state(site: Site) -> State:
        return state_at(site[0] or 0, phases(queues)[site[1]])

    def probability(site: Site) -> Any:
        height, phase = state(site)
        return (weights[phase] * eta ** (height - 1) if height else exits[phase.server]).value

    for site, residual in own.residuals(queue_levels(rates.map(lambda rate: rate.value)), probability, 2):
        (height, phase), expected = state(site), term(0)
        if height and phase.longest.bit_count() == 1:
            expected = rates.lam * defects[phase.server] * eta ** (height - 1)
            if height > 1:
                expected -= rates.lam * rates.p[phase.server] * all_defects * eta ** (height - 2)
        if residual != expected.value:
            yield f"d = {label_text(label(phase, queues))} at level {height}"

    derivation.program.algebra.budget = 1  # the second step is an identity in the entries of K and H
    entries_named = set().union(*(entry.expression.free_symbols for column in matrix for entry in column))
    for j, column in enumerate(matrix):
        difference = dot(derivation.null_vector(eta), column) - (j == 0) * evaluate(derivation.coefficients, eta)
        if sympy.expand(derivation.program.in_terms_of(difference.expression, entries_named)) != 0:
            yield f"column {j + 1} of K - eta H"
