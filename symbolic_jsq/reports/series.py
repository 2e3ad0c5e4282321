"""A series as a report."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from math import inf
from typing import TYPE_CHECKING, Any, NamedTuple

from symbolic_jsq.arithmetic.algebraic import Algebraic, NumberField, Surd
from symbolic_jsq.caching import cached_property
from symbolic_jsq.curves.expansion import Expansion, limit_name
from symbolic_jsq.errors import InputError
from symbolic_jsq.measures.columns import Column
from symbolic_jsq.measures.evaluation import Numeral
from symbolic_jsq.notation.numerals import UNDETERMINED, json_value, parameter_text, value_text
from symbolic_jsq.notation.plain import filled
from symbolic_jsq.reports.document import Document, Equation, Equations, Paragraph, Part, Sum, Written
from symbolic_jsq.reports.report import Grid, Report, Screen
from symbolic_jsq.spelling import latex_name, latex_prose

if TYPE_CHECKING:
    from symbolic_jsq.reports.steps import Merge

_ONE_LINE = 70  # symbols


class OtherParameters(NamedTuple):
    """The model's parameters, apart from the one that moves. ``merge`` may state several definitions as one."""

    data: dict[str, Any]
    text: str
    parts: Callable[[], list[Part]]
    merge: Callable[[frozenset[Any]], "Merge"] = lambda _: dict
    is_symmetric: Callable[[], bool] = lambda: False  # whether relabelling the queues only relabels the symbols
    once: Callable[[Iterable[Column]], list[Column]] = list  # drops the columns that symmetry repeats


@dataclass
class SeriesReport(Report):
    expansion: Expansion
    setting: OtherParameters

    def __post_init__(self) -> None:
        self.is_prose = self.expansion.indexed is not None

    def data(self) -> dict[str, Any]:
        found = self.expansion
        content = {
            "parameters": self.setting.data,
            "in": found.name,
            "at": "inf" if found.at == inf else found.at if found.at == "limit" else parameter_text(found.at),
            "variable": self.variable.text,
            "order": found.order,
            "digits": found.digits,
            "certified": True,
            "terms": {
                column.name: [{"power": power, "coefficient": self._cell(value)} for power, value in terms.items()]
                for column, terms in found.terms.items()
            },
            "notes": self._notes(),
        }
        if found.at == "limit":
            content["limit"] = None if found.origin is None or self._limit_equation else self._cell(found.origin)
            content |= {} if self._limit_equation is None else {"limit_equation": value_text(self._limit_equation)}
        return content | ({"definitions": definitions} if (definitions := list(self._definitions())) else {})

    def rows(self) -> list[Sequence[object]]:
        if self.expansion.steps:
            raise InputError("This series names other quantities, which CSV has no place for: use text or JSON.")
        rows = (
            [c.name, k, self._cell(value)] for c, terms in self.expansion.terms.items() for k, value in terms.items()
        )
        return [["measure", "power", "coefficient"], *rows]

    def screen(self) -> Screen:
        found, t = self.expansion, self.variable.text
        lines = [self.setting.text, filled(f"The coefficients of the powers of {self._meaning()}. {self._accuracy()}")]
        if found.at == "limit" and not (self.field and found.origin is self.field.generator):
            lines.append(f"{self.limit.text} = {value_text(found.origin)}")
        if self.field is not None:
            minimal, low, high = map(value_text, self._field_definition())
            lines.append(f"{self.field.name} is the only root between {low} and {high} of\n  {minimal}")
        rows = [
            [column.name * (not index), _power(t, power, False) or "1", value_text(value)]
            for column in self.setting.once(found.terms)
            for index, (power, value) in enumerate(found.terms[column].items() or [(0, 0)])
        ]
        closing = " ".join([f"Other powers have the coefficient 0, up to {self._rest().text}.", *self._notes()])
        return ["\n".join(lines), Grid(["measure", "power", "coefficient"], rows), filled(closing)]

    def document(self) -> Document:
        from symbolic_jsq.reports.steps import step_parts

        found, parts = self.expansion, self.setting.parts()
        parts += self._variable_parts()
        merge = self.setting.merge(found.indexed or frozenset())
        if found.steps:
            is_plain = all(step.symbol.name.startswith("zeta") for step in found.steps)
            parts += [*[Paragraph(self._naming(merge))] * (not is_plain), *step_parts(found.steps, merge)]
        if self._limit_equation is not None and found.steps:
            parts += self._limit_parts()
        if self.field is not None:
            (minimal, low, high), name = self._field_definition(), Written("", latex_name(str(self.field.name)))
            rows = [Equation(minimal, 0), Equation(name, low, ">"), Equation(name, high, "<")]
            parts += [Paragraph(f"The number ${name.latex}$ is isolated by"), Equations(rows, packed=True)]
        closing = " ".join([self._accuracy() * (not self.is_prose), *map(latex_prose, self._notes())]).strip()
        return Document("Series", [*parts, *self._result_parts(), *[Paragraph(closing)] * bool(closing)])

    @cached_property
    def variable(self) -> Written:
        """What the series is in powers of."""
        found, taken = self.expansion, {self.expansion.name, *self.setting.data}
        taken |= {each.name for own in found.terms.values() for c in own.values() for each in _symbols(c)}
        taken |= {each.name for step in found.steps for each in step.expression.free_symbols}
        letters = ("g", "h", "gap") if found.at == "limit" else ("h", "epsilon", "step")
        name = found.name if found.at == 0 else next((each for each in letters if each not in taken), "offset")
        return Written(name, latex_name(name))

    @cached_property
    def limit(self) -> Written:
        name = limit_name(self.expansion.name, self.expansion.place.side)
        return Written(name, latex_name(name))

    @cached_property
    def field(self) -> NumberField | None:
        """Of the exact numbers, if its generator must be named."""
        values = (self.expansion.origin, *(c for terms in self.expansion.terms.values() for c in terms.values()))
        parts = (each for value in values for each in (vars(value).values() if isinstance(value, Surd) else [value]))
        field = next((each.field for each in parts if isinstance(each, Algebraic) and not each.is_rational), None)
        return field if field is not None and field.name is not None else None

    @property
    def _limit_equation(self) -> Any:
        return getattr(self.expansion.origin, "lhs", None)

    def _cell(self, value: Any) -> str | None:
        """An exact value holds its root as a CRootOf, so that it stands alone."""
        if self.field is None:
            return json_value(value)
        from symbolic_jsq.measures.exact_forms import expression, substitute

        return value_text(substitute(expression(value), self._root))

    @cached_property
    def _root(self) -> Any:
        from symbolic_jsq.measures.exact_forms import algebraic_number

        assert self.field is not None
        return algebraic_number(self.field)

    def _definitions(self) -> Iterator[dict[str, Any]]:
        for step in self.expansion.steps:
            yield {"name": step.symbol.name, "root_of" if step.is_root else "value": value_text(step.expression)}

    def _field_definition(self) -> tuple[Any, Any, Any]:
        from symbolic_jsq.measures.exact_forms import definition

        assert self.field is not None
        return definition(self.field)

    def _offset(self) -> Written:
        """The variable in terms of the parameter."""
        from symbolic_jsq.notation.latex_math import number_latex

        found = self.expansion
        name = Written(found.name, latex_name(found.name))
        if found.at == inf:
            return Written(f"1/{name.text}", f"1/{name.latex}")
        if found.at == "limit":
            return Written(*(" - ".join(pair[:: found.place.side]) for pair in zip(name, self.limit)))
        return Written(
            *(f"{each} - {_grouped(at)}" for each, at in zip(name, (parameter_text(found.at), number_latex(found.at))))
        )

    def _meaning(self) -> str:
        if self.expansion.at == 0:
            return self.variable.text
        return f"{self.variable.text} = {self._offset().text}"

    def _result_parts(self) -> Iterator[Part]:
        """A long series in symbols has an equation for each coefficient."""
        from symbolic_jsq.formulas.expansion import size

        found, groups = self.expansion, list(self._distinct())
        if not self.is_prose or all(sum(map(size, terms.values())) <= _ONE_LINE for _, terms in groups):
            yield from (
                Paragraph("Then"),
                Equations([Equation(_name(same), self._sum(terms)) for same, terms in groups]),
            )
            return
        is_one = len({each.measure for each in found.terms}) == 1 < len(groups) and not found.steps
        shown = groups[:1] if is_one and self.setting.is_symmetric() else groups
        yield Paragraph(f"Up to ${self._rest().latex}$, the coefficients that are not 0 are")
        for same, terms in shown:
            powers = ([_power(each, k, latex) or "1" for latex, each in enumerate(self.variable)] for k in terms)
            names = (_name(same, f"[{text}] ", rf"[{latex}] \, ") for text, latex in powers)
            yield Equations(list(map(Equation, names, terms.values())))
        yield from [Paragraph("The others follow by relabelling the queues.")] * (shown is not groups)

    def _variable_parts(self) -> list[Part]:
        from symbolic_jsq.reports.values import value_equation

        found = self.expansion
        parts: list[Part] = []
        if found.at != 0:
            parts += [Paragraph("The series is in"), Equations([Equation(self.variable, self._offset())])]
        if found.at == "limit" and (self._limit_equation is None and found.origin is not None):
            if not (self.field and found.origin is self.field.generator):
                parts += [Paragraph("The stability limit is"), Equations([value_equation(self.limit, found.origin)])]
        elif found.at == "limit" and not found.steps:
            parts += self._limit_parts()
        return parts

    def _limit_parts(self) -> list[Part]:
        lead = f"Here ${self.limit.latex}$ is the stability limit"
        if self._limit_equation is None:
            return [Paragraph(f"{lead}.")]
        return [Paragraph(f"{lead}, which is a root of"), Equations([Equation(self._limit_equation, 0)])]

    def _naming(self, merge: "Merge") -> str:
        steps, t = self.expansion.steps, self.variable.latex
        words = f"Each name stands for its quantity's value at ${t} = 0$"
        if any("dot" in step.symbol.name for step in steps):
            words += f", and with a dot for its coefficient of ${t}$"
        if any("ddot" in step.symbol.name for step in steps):
            words += f". Two dots mark that of ${t}^2$"
        if len(merge({step.symbol: step.expression for step in steps})) < len(steps):
            words += ". An equation in letters holds for every ordering of the queues, and a subscript is a set of them"
        return f"{words}."

    def _accuracy(self) -> str:
        digits = self.expansion.digits
        return (
            f"All {digits} digits are certified, to one unit in the last." if digits else "The coefficients are exact."
        )

    def _notes(self) -> list[str]:
        found = self.expansion
        is_open = any(isinstance(c, Numeral) and not c.digits for terms in found.terms.values() for c in terms.values())
        return [*found.notes, *[f"A coefficient that is {UNDETERMINED} cannot be told from 0."] * is_open]

    def _rest(self) -> Written:
        powers = (_power(each, self.expansion.order + 1, latex) or "1" for latex, each in enumerate(self.variable))
        return Written(*(f"O({each})" for each in powers))

    def _distinct(self) -> Iterator[tuple[list[Column], dict[int, Any]]]:
        """Columns with the same series share a line, unless they are many."""
        same: dict[str, list[Column]] = {}
        for column in self.setting.once(self.expansion.terms):
            terms = self.expansion.terms[column]
            same.setdefault(str([(power, value_text(value)) for power, value in terms.items()]), []).append(column)
        return (
            (each[k : k + 3], self.expansion.terms[each[0]]) for each in same.values() for k in range(0, len(each), 3)
        )

    def _sum(self, terms: dict[int, Any]) -> Sum:
        from symbolic_jsq.measures.exact_forms import expression

        return Sum(
            [
                (
                    value if isinstance(value, Numeral) else expression(value),
                    Written(*(_power(each, power, latex) for latex, each in enumerate(self.variable))),
                )
                for power, value in terms.items()
            ],
            self._rest(),
        )


def _name(columns: Sequence[Column], text: str = "", latex: str = "") -> Written:
    return Written(" = ".join(text + each.name for each in columns), " = ".join(latex + each.latex for each in columns))


def _power(base: str, exponent: int, latex: int) -> str:
    if exponent in (0, 1):
        return base * exponent
    return f"{base}^{{{exponent}}}" if latex else f"{base}**{exponent}"


def _grouped(text: str) -> str:
    return f"({text})" if " " in text.replace(" \\times ", "") or text.startswith("-") else text


def _symbols(value: Any) -> Any:
    return getattr(value, "free_symbols", ())
