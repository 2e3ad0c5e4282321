"""What every report of a steady state says first: the parameters, the method, the accuracy and the roots."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, Generic, Protocol, TypeVar

from symbolic_jsq import limits
from symbolic_jsq.arithmetic.algebraic import NumberField
from symbolic_jsq.caching import cached_property
from symbolic_jsq.measures.columns import Column, Indices, map_entries
from symbolic_jsq.measures.evaluation import Numeral
from symbolic_jsq.measures.inner_roots import Root, closest_gap
from symbolic_jsq.measures.places import Places
from symbolic_jsq.methods.cramer.solver import CramerSolver
from symbolic_jsq.notation.numerals import EVERY_DIGIT, json_value, numeral_text, value_text
from symbolic_jsq.notation.roots import root_case, root_text
from symbolic_jsq.reports.document import Equation, Equations, Paragraph, Part, Written
from symbolic_jsq.reports.report import Report
from symbolic_jsq.spelling import latex_name


class Solved(Protocol):
    @property
    def method(self) -> str: ...

    @property
    def exact(self) -> bool: ...

    @property
    def digits(self) -> int | None: ...

    @property
    def cramer(self) -> CramerSolver | None: ...

    @property
    def roots(self) -> list[Root] | None: ...

    @property
    def field(self) -> NumberField: ...


Kind = TypeVar("Kind", bound=Solved)


@dataclass
class SteadyReport(Report, Generic[Kind]):
    """``chosen`` columns leave out the other measures and the roots. ``by`` names parameters to differentiate by."""

    solved: Kind
    orders: Sequence[tuple[int, ...]] = ()  # of the moments to show
    by: Sequence[str] = ()
    chosen: Sequence[Column] = ()
    places: Places = field(default_factory=Places)
    digits: int = limits.DIGITS  # of the values with no places, if more were computed

    disk = "inside the unit disk"

    def parameters(self) -> dict[str, Any]:
        raise NotImplementedError

    def parameters_text(self) -> str:
        raise NotImplementedError

    def parameter_parts(self) -> list[Part]:
        raise NotImplementedError

    def cell(self, value: Any) -> str | None:
        """A value for JSON or CSV."""
        return json_value(value)

    @cached_property
    def roots(self) -> list[Root] | None:
        if self.chosen or self.solved.roots is None:
            return None
        return [Root(self.placed(re), self.placed(im), times) for re, im, times in self.solved.roots]

    def placed(self, value: Any, name: str = "", indices: Indices = ()) -> Any:
        """A measure's values, each with its places."""
        if type(value) is tuple and not self.places.named:
            return map_entries(self.placed, value)
        if type(value) is tuple:
            return tuple(self.placed(part, name, (*indices, index)) for index, part in enumerate(value, 1))
        return self.places.applied(value, self.digits, name, indices) if isinstance(value, Numeral) else value

    def accuracy(self) -> str:
        """What the reader may rely on, as a sentence."""
        solved = self.solved
        if solved.exact:
            return f"Method: {solved.method}. Every value is exact."
        if self.places.most is not None:
            return f"Method: {solved.method}. {EVERY_DIGIT}"
        return f"Method: {solved.method}. All {solved.digits} digits are certified, to one unit in the last."

    def header(self) -> dict[str, Any]:
        """What JSON says of how the values were found."""
        solved = self.solved
        content: dict[str, Any] = {
            "parameters": self.parameters(),
            "method": solved.method,
            **self.places.described(self.digits if self.places.most is not None else solved.digits),
            "certified": True,
        }
        if solved.exact and solved.field.name is not None:
            minimal, *interval = map(value_text, self._definition())
            content |= {"minimal_polynomial": minimal, "isolating_interval": interval}
        return content

    def root_data(self) -> dict[str, Any]:
        if self.roots is None:
            return {}
        roots = [{"re": self.cell(re), "im": self.cell(im), "multiplicity": times} for re, im, times in self.roots]
        return {"roots": roots, "root_case": root_case(self.roots)}

    def header_cells(self) -> dict[str, object]:
        """The same for CSV, after the parameters."""
        header = self.header()
        kept = ("method", "digits", "decimals", "certified")
        cells: dict[str, object] = {name: header[name] for name in kept if name in header}
        if "minimal_polynomial" in header:
            names = ("minimal_polynomial", f"{self.solved.field.name}_above", f"{self.solved.field.name}_below")
            cells |= zip(names, (header["minimal_polynomial"], *header["isolating_interval"]))
        for index, root in enumerate(self.root_data().get("roots", []), 1):
            cells |= {f"root_{index}_{part}": value for part, value in root.items()}
        return cells

    def preamble(self) -> str:
        text = f"{self.parameters_text()}\n{self.accuracy()}"
        if self._has_generator:
            minimal, low, high = map(value_text, self._definition())
            name = self.solved.field.name
            text += f"\n\n{name} is the only root between {low} and {high} of its minimal polynomial\n  {minimal}"
        return text

    def root_lines(self) -> list[str]:
        if self.roots is None or self.solved.cramer is None or not self.solved.cramer.factors:
            return []
        gap = None if self.solved.exact else closest_gap(self.solved.cramer)
        case = root_case(self.roots) + (f", only {numeral_text(gap)} apart" if gap else "")
        return [
            "\n".join([f"Nonzero roots of |A(z)| {self.disk}: {case}", *(f"  z = {root_text(r)}" for r in self.roots)])
        ]

    def opening_parts(self) -> list[Part]:
        """The parameters, the accuracy and, if the values are in terms of it, the generator."""
        parts: list[Part] = [*self.parameter_parts(), Paragraph(self.accuracy())]
        if self._has_generator:
            name, (minimal, low, high) = str(self.solved.field.name), self._definition()
            generator = Written(name, latex_name(name))
            parts += [
                Paragraph(f"The number ${generator.latex}$ is isolated by its minimal polynomial and an interval:"),
                Equations([Equation(minimal, 0)]),
                Equations([Equation(generator, low, ">"), Equation(generator, high, "<")], packed=True),
            ]
        return parts

    def root_parts(self) -> list[Part]:
        from symbolic_jsq.reports.values import written_root

        if not self.roots:
            return []
        rows = [
            Equation(Written(f"z_{k}", f"z_{{{k}}}"), written_root(root), "=" if self.solved.exact else "~")
            for k, root in enumerate(self.roots, 1)
        ]
        return [
            Paragraph(f"{self.disk.capitalize()}, and apart from 0, $|A(z)|$ has {root_case(self.roots)}:"),
            Equations(rows),
        ]

    @property
    def _has_generator(self) -> bool:
        return self.solved.exact and self.solved.field.name is not None and self.solved.field.degree > 1

    def _definition(self) -> tuple[Any, Any, Any]:
        from symbolic_jsq.measures.exact_forms import definition

        return definition(self.solved.field)
