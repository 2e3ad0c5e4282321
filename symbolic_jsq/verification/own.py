"""Checks our own equations and solution of any chain."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cache, partial
from typing import Any

from symbolic_jsq.arithmetic import balls
from symbolic_jsq.arithmetic.domains import Value, total
from symbolic_jsq.arithmetic.sympy_values import Z
from symbolic_jsq.chain.balance import balance_equations
from symbolic_jsq.chain.blocks import Blocks, qbd_blocks
from symbolic_jsq.chain.levels import Levels, Site
from symbolic_jsq.measures.columns import column_name, entries
from symbolic_jsq.methods.cramer.system import LinearSystem, build_system
from symbolic_jsq.methods.distribution import Distribution
from symbolic_jsq.verification.report import Check
from symbolic_jsq.verification.subject import CheckedModel, ParameterField

AGREEMENT_DIGITS = 40
BALANCE = "the solution satisfies every balance equation"
FOR_ALL_N = "the residual is exactly 0 for all n"


def outcome(name: str, faults: Iterable[str], detail: str, verdict: str = "proved") -> Check:
    """The verdict, unless there is a fault."""
    fault = next(iter(faults), None)
    return Check(name, None, verdict, detail) if fault is None else Check(name, None, "wrong", f"fails for {fault}")


def at_samples(
    subject: CheckedModel, name: str, faults: Callable[[Any], Iterable[str]], detail: str, verdict: str = "proved"
) -> Check:
    """For a model in symbols, a test at samples is no proof."""
    where = f", at {len(subject.samples)} seeded parameter sets" * bool(subject.symbols)
    found = (fault for sample in subject.samples for fault in faults(sample))
    return outcome(name, found, detail + where, "holds" if subject.symbols else verdict)


def structure_checks(subject: CheckedModel) -> list[Check]:
    """That the blocks, the balance equations and A(z) say the same thing."""
    if not subject.is_rational:
        return [Check("the equations agree with each other", None, "unchecked", "a rate is irrational")]
    field, levels = subject.field, subject.levels
    blocks, system = qbd_blocks(levels), build_system(levels, min(levels.lowest, 0))
    where = "at levels 0, 1 and above" if levels.tail else f"in all {len(levels.boundary):,} states"
    checks = [
        outcome("generator rows sum to zero", _bad_row_sums(field, blocks), where),
        outcome(
            "PGF equations follow from the balance equations",
            map(subject.phase_text, _bad_pgf_equations(subject, system)),
            f"all {system.size}, by summing over n",
        ),
        outcome("A(z) agrees with the blocks", _bad_entries(field, system, blocks, levels.span), "entry by entry"),
    ]
    return checks if levels.tail else checks[:1]


def _rows(levels: Levels) -> tuple[list[Site], list[Site]]:
    return [(0, phase) for phase in range(len(levels.tail))], [site for site in levels.boundary if site[0] is None]


def residuals(levels: Levels, probability: Callable[[Site], Any], last: int) -> Iterator[tuple[Site, Any]]:
    """Of the balance equations, up to the level ``last``."""
    for equation in balance_equations(levels, *_rows(levels)):
        for n in range(equation.first, (last if equation.last is None else equation.last) + 1):
            own, *sources = (
                (None if row[0] is None else n + shift, row[1])
                for _, shift, row in ((0, 0, equation.phase), *equation.inflows)
            )
            inflow = sum(probability(site) * each.rate for site, each in zip(sources, equation.inflows))
            yield own, probability(own) * equation.outflow - inflow


def unbalanced(
    subject: CheckedModel, distribution: Distribution, order: int, is_zero: Callable[[Value], bool]
) -> Iterator[str]:
    """Beyond the boundary the residuals obey a linear recurrence of this order, so that many more settle them all."""
    levels, level = (
        subject.levels if subject.is_rational else subject.levels.map(balls.as_ball),
        cache(distribution.level),
    )

    def probability(site: Site) -> Value:
        n, phase = site
        return distribution.boundary[site] if n is None or n < levels.first else level(n)[phase]

    found = residuals(levels, probability, levels.first + levels.span + order - 1)
    return (str(subject.probability_symbol(site)) for site, residual in found if not is_zero(residual))


def mass(levels: Levels, distribution: Distribution) -> Value:
    return total([*distribution.boundary.values(), *distribution.beyond(levels.first, 0)])


def disagreements(solved: Sequence[Any], names: Iterable[str]) -> Iterator[str]:
    """Between models that were solved to two more digits than AGREEMENT_DIGITS."""

    def differ(a: Any, b: Any) -> bool:
        return not abs(balls.point(a) - balls.point(b)) * 10**AGREEMENT_DIGITS <= abs(balls.point(a))

    first, *others = solved
    for name, other in ((name, other) for name in names for other in others):
        for (indices, a), (_, b) in zip(entries(first.measure(name)), entries(other.measure(name))):
            if balls.at_precision(256, partial(differ, a.value, b.value)):
                yield f"{column_name(name, indices)}, between {first.method} and {other.method}"


def _bad_row_sums(field: ParameterField, blocks: Blocks) -> Iterator[str]:
    levels = ((blocks.B_1, blocks.B_0), (blocks.B_2, blocks.A_1, blocks.A_0), (blocks.A_2, blocks.A_1, blocks.A_0))
    for level, row_of_blocks in enumerate(levels):
        sums: defaultdict[int, Any] = defaultdict(int)
        for block in row_of_blocks:
            for (row, _), rate in block.entries.items():
                sums[row] += field(rate)
        yield from (f"row {row + 1} of level {level}" for row, each in sums.items() if not field.is_zero(each))


def _bad_pgf_equations(subject: CheckedModel, system: LinearSystem) -> Iterator[int]:
    """Keys are a phase for its G(z), and a site for a single probability."""
    field, levels = subject.field, subject.levels
    z, origin = field(Z), min(levels.lowest, 0)
    forms: defaultdict[int, defaultdict[int | Site, Any]] = defaultdict(lambda: defaultdict(int))
    for equation in (each for each in balance_equations(levels, *_rows(levels)) if each.phase[0] is not None):
        form = forms[equation.phase[1]]
        for rate, shift, (level, source) in ((-equation.outflow, 0, equation.phase), *equation.inflows):
            weight = field(rate) * z ** (-shift)
            if level is None:
                form[None, source] += field(rate) * z ** (equation.first - origin)
                continue
            if equation.last is None:  # the whole series, less the terms that the sum leaves out
                form[source] += weight
                span, sign = range(origin, equation.first + shift), -1
            else:
                span, sign = range(equation.first + shift, equation.last + shift + 1), 1
            for n in (n for n in span if subject.exists(n, source)):
                form[n, source] += sign * weight * z ** (n - origin)
    for (row, column), entry in system.matrix.items():
        forms[row][column] += _entry(field, entry) / z ** system.shifts[row]
    for (row, column), entry in system.rhs.items():
        forms[row][system.unknowns[column]] -= _entry(field, entry) / z ** system.shifts[row]
    return (row for row, form in sorted(forms.items()) if not all(map(field.is_zero, form.values())))


def _bad_entries(field: ParameterField, system: LinearSystem, blocks: Blocks, span: int) -> Iterator[str]:
    """The blocks' first rows are those of one level, and their columns those of ``span`` levels."""
    z, size = field(Z), system.size
    expected: defaultdict[tuple[int, int], dict[int, Value]] = defaultdict(dict)
    for step, block in ((1, blocks.A_0), (0, blocks.A_1), (-1, blocks.A_2)):
        for (source, target), rate in block.entries.items():
            if source < size:
                expected[target % size, source][step * span + target // size] = rate
    shifts: defaultdict[int, int] = defaultdict(int)
    for (row, _), entry in expected.items():
        shifts[row] = max(shifts[row], -min(entry))
    for place in sorted(expected.keys() | system.matrix.keys()):
        if not field.is_zero(
            _entry(field, system.matrix.get(place, {})) + _entry(field, expected[place]) * z ** shifts[place[0]]
        ):
            yield f"row {place[0] + 1}, column {place[1] + 1}"


def _entry(field: ParameterField, coefficients: Mapping[int, Any]) -> Any:
    return sum((field(c) * field(Z) ** power for power, c in coefficients.items()), field(0))
