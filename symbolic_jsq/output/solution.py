"""A solution as text, JSON or CSV."""

from dataclasses import dataclass, field
from itertools import combinations
from typing import Any

from symbolic_jsq.measures.catalogue import (
    MEASURES,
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

    # By parameter and then by measure, with an error in place of a derivative that does not exist.
    sensitivities: dict[str, dict[str, Any]] = field(default_factory=dict)

    @property
    def measures(self) -> dict[str, Any]:
        return {name: self.solved.measure(name) for name in MEASURES}

    def derivatives(self, parameter: str) -> tuple[dict[str, Any], list[str]]:
        """Those that exist, and the reasons for the others."""
        found = self.sensitivities[parameter].items()
        reasons = [str(value) for _, value in found if isinstance(value, Exception)]
        return {name: value for name, value in found if not isinstance(value, Exception)}, reasons

    def header(self) -> dict[str, Any]:
        """What JSON says of how the values were found."""
        solved = self.solved
        content: dict[str, Any] = {
            "parameters": serial.parameters_json(solved.parameters, not solved.exact),
            "method": solved.method,
            "digits": solved.digits,
            "certified": solved.certified,
        }
        if solved.exact:
            minimal, *interval = map(value_text, self.eta_definition())
            content |= {"minimal_polynomial": minimal, "isolating_interval": interval}
        return content

    def preamble(self) -> str:
        """The same, as text."""
        solved = self.solved
        text = f"{serial.parameters_text(solved.parameters, not solved.exact)}\n{self.accuracy()}"
        if solved.exact and not solved.measure("eta").is_rational:
            minimal, low, high = map(value_text, self.eta_definition())
            text += f"\n\neta is the only root between {low} and {high} of its minimal polynomial\n  {minimal}"
        return text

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
    content = report.header()
    if solved.roots is not None:
        content["roots"] = [
            {"re": value_text(root.re), "im": value_text(root.im), "multiplicity": root.multiplicity}
            for root in solved.roots
        ]
        content["root_case"] = report.root_case()
    content |= {name: map_entries(json_value, value) for name, value in report.measures.items()}
    if report.moments:
        content["moments"] = {",".join(map(str, orders)): json_value(value) for orders, value in report.moments.items()}
    for parameter in report.sensitivities:
        derivatives, reasons = report.derivatives(parameter)
        values = {name: map_entries(json_value, value) for name, value in derivatives.items()}
        content.setdefault("sensitivity", {})[parameter] = dict.fromkeys(MEASURES) | values
        if reasons:
            content.setdefault("notes", []).extend(reasons)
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
    for parameter, derivatives in report.sensitivities.items():
        for name, value in derivatives.items():
            cells = {(): None} if isinstance(value, Exception) else dict(entries(map_entries(json_value, value)))
            row |= {f"d_{column_name(name, indices)}_d_{parameter}": cell for indices, cell in cells.items()}
    return serial.csv_text([list(row), list(row.values())])


def solution_text(report: SolutionReport) -> str:
    solved = report.solved
    parts = [report.preamble()]
    if solved.roots is not None:
        gap = report.root_gap()
        case = report.root_case() + (f", only {figure_text(gap)} apart" if gap else "")
        lines = (f"  z = {root_text(root)}" for root in solved.roots)
        parts.append("\n".join([f"Nonzero roots of |A(z)| inside the unit disk: {case}", *lines]))
    parts += _measure_tables(report.measures, solved.parameters.queues, by_definition=True)
    if report.moments:
        rows = [[moment_name(orders), value_text(value)] for orders, value in report.moments.items()]
        parts.append(serial.table_text(["moment", "value"], rows))
    for parameter in report.sensitivities:
        derivatives, reasons = report.derivatives(parameter)
        weight = ", taken as a weight with p renormalised" if parameter.startswith("p") else ""
        parts += [
            f"Derivatives by {parameter}{weight}",
            *_measure_tables(derivatives, solved.parameters.queues),
            *reasons,
        ]
    return "\n\n".join(parts) + "\n"


def moment_name(orders: tuple[int, ...]) -> str:
    return f"E[{' '.join(f'L_{i}' + (f'^{k}' if k > 1 else '') for i, k in enumerate(orders, 1) if k)}]"


def _measure_tables(measures: dict[str, Any], queues: int, by_definition: bool = False) -> list[str]:
    """Queues side by side if they fit on the screen, and otherwise one value a line."""
    texts = {name: map_entries(value_text, value) for name, value in measures.items()}
    rows = [
        [column_name(name, indices), MEASURES[name].notation(indices, queues), text]
        for name, value in texts.items()
        for indices, text in distinct_entries(value)
    ]
    scalars, vectors, matrices = ([name for name in texts if MEASURES[name].rank == rank] for rank in range(3))
    wide = serial.table_text(
        ["measure", "", *(f"queue {i + 1}" for i in range(queues))],
        [[name, MEASURES[name].notation("i", queues), *texts[name]] for name in vectors],
    )
    if max(map(len, wide.split("\n"))) > serial.SCREEN_WIDTH:
        for row in rows:
            if by_definition and "sqrt" in row[2] and "eta" in row[2]:  # far shorter than the correlation in eta
                i, j = row[0].split("_")[1:]
                row[2] = f"Cov(L_{i},L_{j})/sqrt(Var(L_{i})*Var(L_{j}))"
        return [serial.table_text(["measure", "", "value"], rows)]
    pairs = combinations(range(queues), 2)
    return [
        wide,
        serial.table_text(
            ["queues", *matrices], [[f"{i + 1}, {j + 1}", *(texts[name][i][j] for name in matrices)] for i, j in pairs]
        ),
        serial.table_text(["measure", "value"], [[name, texts[name]] for name in scalars]),
    ]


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
