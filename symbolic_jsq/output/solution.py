"""A solution as text, JSON or CSV."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from symbolic_jsq.measures.catalogue import (
    MEASURES,
    Indices,
    column_name,
    distinct_entries,
    entries,
    map_entries,
)
from symbolic_jsq.measures.evaluation import Figure
from symbolic_jsq.measures.inner_roots import Root, closest_gap
from symbolic_jsq.measures.solving import SolvedModel
from symbolic_jsq.output import serial
from symbolic_jsq.output.figures import figure_text, json_value, value_text


@dataclass
class SolutionReport:
    solved: SolvedModel
    moments: dict[tuple[int, ...], Any] = field(default_factory=dict)

    @property
    def measures(self) -> dict[str, Any]:
        return {name: self.solved.measure(name) for name in MEASURES}

    def accuracy(self) -> str:
        """What the reader may rely on, as a sentence."""
        solved = self.solved
        if solved.exact:
            return f"Method: {solved.method}. Every value is exact."
        if solved.certified:
            return f"Method: {solved.method}. All {solved.digits} digits are certified, to one unit in the last."
        return (
            f"Method: {solved.method}, in floating point. The digits are not certified: each value shows those "
            f"that an error estimate supports, at least {solved.digits}."
        )

    def root_case(self) -> str:
        """Which kinds of roots there are, in words."""
        roots = self.solved.roots or []
        real = [root for root in roots if not is_nonzero(root.im)]
        simple = sum(root.multiplicity == 1 for root in real)
        parts = [_counted(simple, "real root", "distinct real roots")] if simple else []
        parts += [f"a {_TIMES[root.multiplicity]} real root" for root in real if root.multiplicity > 1]
        if len(real) < len(roots):
            parts.append("a complex conjugate pair")
        return " and ".join(parts) or "none"

    def root_gap(self) -> Figure | None:
        functions = self.solved.functions
        return None if functions is None or self.solved.exact else closest_gap(functions)

    def eta_definition(self) -> tuple[Any, Any, Any]:
        """For an exact solution: the minimal polynomial and the ends of an isolating interval, in SymPy."""
        from symbolic_jsq.chain.notation import ETA, number, polynomial

        numbers = self.solved.measure("eta").field
        low, high = numbers.interval
        return polynomial(numbers.polynomial, ETA), number(low), number(high)


_TIMES = {2: "double", 3: "triple"}


def solution_json(report: SolutionReport) -> str:
    solved = report.solved
    content: dict[str, Any] = {
        "parameters": serial.parameters_json(solved.parameters, not solved.exact),
        "method": solved.method,
        "digits": solved.digits,
        "certified": solved.certified,
    }
    if solved.exact:
        minimal, *interval = map(value_text, report.eta_definition())
        content |= {"minimal_polynomial": minimal, "isolating_interval": interval}
    if solved.roots is not None:
        content["roots"] = [
            {"re": value_text(root.re), "im": value_text(root.im), "multiplicity": root.multiplicity}
            for root in solved.roots
        ]
        content["root_case"] = report.root_case()
    content |= {name: map_entries(json_value, value) for name, value in report.measures.items()}
    if report.moments:
        content["moments"] = {",".join(map(str, orders)): json_value(value) for orders, value in report.moments.items()}
    return serial.json_text(content)


def solution_csv(report: SolutionReport) -> str:
    """A header and one row."""
    solved = report.solved
    row: dict[str, object] = {name: serial.parameter_text(v, not solved.exact) for name, v in solved.parameters.named()}
    row |= {"method": solved.method, "digits": solved.digits, "certified": solved.certified}
    if solved.exact:
        row |= zip(("minimal_polynomial", "eta_above", "eta_below"), map(value_text, report.eta_definition()))
    for index, root in enumerate(solved.roots or [], 1):
        row |= {f"root_{index}_{part}": value_text(value) for part, value in root._asdict().items()}
    for name, value in report.measures.items():
        row |= {column_name(name, indices): json_value(entry) for indices, entry in entries(value)}
    row |= {column_name("moment", orders): json_value(value) for orders, value in report.moments.items()}
    return serial.csv_text([list(row), list(row.values())])


def solution_text(report: SolutionReport) -> str:
    solved = report.solved
    parts = [f"{serial.parameters_text(solved.parameters, not solved.exact)}\n{report.accuracy()}"]
    if solved.exact and not solved.measure("eta").is_rational:
        minimal, low, high = map(value_text, report.eta_definition())
        parts.append(f"eta is the only root between {low} and {high} of its minimal polynomial\n  {minimal}")
    if solved.roots is not None:
        gap = report.root_gap()
        case = report.root_case() + (f", only {figure_text(gap)} apart" if gap else "")
        lines = (f"  z = {root_text(root)}" for root in solved.roots)
        parts.append("\n".join([f"Nonzero roots of |A(z)| inside the unit disk: {case}", *lines]))
    parts += _measure_tables(report.measures, solved.parameters.queues)
    if report.moments:
        rows = [[moment_name(orders), value_text(value)] for orders, value in report.moments.items()]
        parts.append(serial.table_text(["moment", "value"], rows))
    return "\n\n".join(parts) + "\n"


def moment_name(orders: tuple[int, ...]) -> str:
    return f"E[{' '.join(f'L_{i}' + (f'^{k}' if k > 1 else '') for i, k in enumerate(orders, 1) if k)}]"


def _measure_tables(measures: dict[str, Any], queues: int) -> list[str]:
    """Queues side by side if they fit on the screen, and otherwise one value a line."""
    texts = {name: map_entries(value_text, value) for name, value in measures.items()}
    texts["correlation"] = tuple(
        tuple(
            f"Cov(L_{i},L_{j})/sqrt(Var(L_{i})*Var(L_{j}))" if "sqrt" in text and "eta" in text else text
            for j, text in enumerate(row, 1)
        )
        for i, row in enumerate(texts["correlation"], 1)
    )
    scalars, vectors, matrices = ([name for name in texts if MEASURES[name].rank == rank] for rank in range(3))
    wide = serial.table_text(
        ["measure", "", *(f"queue {i + 1}" for i in range(queues))],
        [[name, MEASURES[name].notation("i", queues), *texts[name]] for name in vectors],
    )
    if max(map(len, wide.split("\n"))) > serial.SCREEN_WIDTH:
        return [serial.table_text(["measure", "", "value"], list(_long_rows(texts, queues)))]
    pairs = dict(distinct_entries(texts[matrices[0]]))
    return [
        wide,
        serial.table_text(
            ["queues", *matrices],
            [[f"{i}, {j}", *(texts[name][i - 1][j - 1] for name in matrices)] for i, j in pairs],
        ),
        serial.table_text(["measure", "value"], [[name, texts[name]] for name in scalars]),
    ]


def _long_rows(texts: dict[str, Any], queues: int) -> Iterator[list[str]]:
    indices: Indices
    for name, value in texts.items():
        for indices, text in distinct_entries(value):
            yield [column_name(name, indices), MEASURES[name].notation(indices, queues), text]


def root_text(root: Root) -> str:
    text = value_text(root.re)
    if is_nonzero(root.im):
        imaginary = value_text(root.im)
        text += f" {'-' if imaginary.startswith('-') else '+'} {imaginary.removeprefix('-')} i"
    return text + (f"  ({_TIMES[root.multiplicity]})" if root.multiplicity > 1 else "")


def is_nonzero(value: Any) -> bool:
    return bool((value.value if isinstance(value, Figure) else value) != 0)


def _counted(count: int, singular: str, plural: str) -> str:
    return f"one {singular}" if count == 1 else f"{('two', 'three')[count - 2]} {plural}"
