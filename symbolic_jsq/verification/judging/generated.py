"""Matches an author's linear equation with the generated one that it is, or that it was meant to be."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import lru_cache, partial
from typing import Any, NamedTuple

import sympy

from symbolic_jsq.arithmetic.rational_functions import RationalFunction
from symbolic_jsq.arithmetic.sympy_values import Z, number
from symbolic_jsq.caching import cached_property
from symbolic_jsq.chain.balance import balance_equations
from symbolic_jsq.chain.levels import Site
from symbolic_jsq.formulas import written
from symbolic_jsq.formulas.expansion import Expander
from symbolic_jsq.notation.expressions import TextPrinter
from symbolic_jsq.verification.judging.claims import Range
from symbolic_jsq.verification.meaning.forms import Form, Function, Probability, Unknown
from symbolic_jsq.verification.subject import CheckedModel


class Generated(NamedTuple):
    """``form`` is the right side less the left, and ``own`` is the unknown on the left."""

    name: str
    own: Probability | Function
    form: Form
    levels: Range | None  # None for a PGF equation
    sides: Callable[[], tuple[Any, Any]]

    @property
    def row(self) -> Site:
        """The phase, at level 0, or the state that has none."""
        return None if isinstance(self.own, Probability) and self.own.level is None else 0, self.own.phase

    def __str__(self) -> str:
        has_range = self.levels and self.row[0] is not None
        return " = ".join(map(TextPrinter().line, self.sides())) + (f" for {self.levels}" if has_range else "")


class Match(NamedTuple):
    """The author's equation at n is ``equation`` at n + ``offset``. With no n, it is at the level ``offset``."""

    equation: Generated
    offset: int
    differences: list[tuple[Unknown, RationalFunction, RationalFunction]]  # each with its coefficient and the right one
    agreements: int

    @property
    def valid(self) -> Range:
        """The author's n at which a balance equation holds."""
        assert self.equation.levels is not None
        return self.equation.levels.shifted(-self.offset)

    def covered(self, stated: Range = Range(0, 0)) -> list[tuple[Site, Range]]:  # noqa: B008 (a tuple)
        """The states that it is the balance equation of, for these n of the author."""
        return [(self.equation.row, stated.shifted(self.offset))] * (self.equation.levels is not None)


class GeneratedEquations:
    def __init__(self, subject: CheckedModel) -> None:
        self._subject, self._field = subject, subject.field
        lam = [symbol for symbol in subject.symbols if symbol.name == "lam"]
        self._expander = Expander(self._field, [Z], lam, self._field(sympy.S(subject.unit)))

    def nearest(self, form: Form) -> Match | None:
        """The closest generated equation, if the form has enough in common with one."""
        form = self._nonzero(form)
        if len(form.keys() - {None}) < 2:  # a single value is no attempt at one of them
            return None
        candidates = [
            (equation, offset, self._moved(equation, offset, form)) for equation, offset in self._placings(form)
        ]
        overlaps = [len(moved.keys() & form.keys()) - len(moved.keys() ^ form.keys()) / 4 for _, _, moved in candidates]
        best = max(overlaps, default=0)
        matches = [self._compare(form, *each) for each, overlap in zip(candidates, overlaps) if overlap >= best - 0.75]
        moves = any(isinstance(unknown, Probability) and unknown.moves for unknown in form)

        def distance(each: Match) -> tuple[bool, bool, int, int]:
            is_bounded = moves and each.valid.last is not None if each.equation.levels else False
            return bool(each.differences), is_bounded, len(each.differences), -each.agreements

        near = (each for each in matches if len(each.differences) <= max(2, each.agreements))
        return min(near, key=distance, default=None)

    def explain(self, match: Match) -> str:
        """The differing terms, as they would stand on the right side, and the correct equation."""
        phrases = []
        for unknown, found, right in match.differences:
            name, sign = self.unknown_text(unknown), -1 if right != 0 and self._is_own(match, unknown) else 1
            if right == 0:
                phrases.append(f"the {name} does not belong" if unknown is None else f"{name} does not belong")
            elif found == 0:
                phrases.append(f"{name}, with the coefficient {self.text(right * sign)}, is missing")
            else:
                phrases.append(
                    f"the coefficient of {name} is {self.text(found * sign)} but must be {self.text(right * sign)}"
                )
        return f"{'; '.join(phrases)}. Correct: {match.equation}"

    def text(self, value: RationalFunction) -> str:
        return TextPrinter().line(self._expander.expression(value))

    def unknown_text(self, unknown: Unknown) -> str:
        if unknown is None:
            return "constant term"
        if isinstance(unknown, Function):
            return TextPrinter().line(self._pgf_symbol(unknown.phase))
        level = f"n{unknown.level:+}".removesuffix("+0") if unknown.moves else unknown.level
        return TextPrinter().line(self._subject.probability_symbol((level, unknown.phase)))

    def row_text(self, row: Site) -> str:
        """A phase, or a state that has none."""
        if row[0] is not None:
            return self._subject.phase_text(row[1]) if self._subject.labels != [()] else "the levels"
        return str(self._subject.probability_symbol(row).name)[3:-1]

    def right_side(self, row: int) -> Form:
        """An entry of P(z)."""
        system = self._subject.system
        entries = zip(system.linear.unknowns, system.rhs_coefficients.row(row))
        return self._nonzero(Form({Probability(False, *site): self._field(entry) for site, entry in entries}))

    def _is_own(self, match: Match, unknown: Unknown) -> bool:
        own = match.equation.own
        is_moved = isinstance(unknown, Probability) and unknown[1:] == (match.offset, own.phase) and own[1:2] == (0,)
        return unknown == own or is_moved

    def _pgf_symbol(self, phase: int) -> Any:
        return sympy.Symbol(f"G_{{{self._subject.phase_text(phase)}}}(z)")

    @cached_property
    def _balance(self) -> dict[Site, list[Generated]]:
        """By the rows that they mention."""
        levels, found = self._subject.levels, defaultdict[Site, list[Generated]](list)
        rows: list[Site] = [(0, phase) for phase in range(len(levels.tail))]

        def symbol(level: str, row: Site) -> Any:
            return self._subject.probability_symbol((None if row[0] is None else level, row[1]))

        for equation in balance_equations(
            levels.map(number), rows, [site for site in levels.boundary if site[0] is None]
        ):
            terms = ((-equation.outflow, 0, equation.phase), *equation.inflows)
            keys = [
                Probability(row[0] is not None, None if row[0] is None else shift, row[1]) for _, shift, row in terms
            ]
            generated = Generated(
                f"balance equation for {self.row_text(equation.phase)}",
                keys[0],
                self._nonzero(Form({key: self._field(term[0]) for key, term in zip(keys, terms)})),
                Range(equation.first, equation.last),
                partial(written.balance_sides, equation, symbol),
            )
            for row in {row for _, _, row in terms}:
                found[row].append(generated)
        return found

    @cached_property
    def _pgf(self) -> list[Generated]:
        system, phases = self._subject.system, range(len(self._subject.labels))
        return [
            Generated(
                f"PGF equation for {self.row_text((0, row))}",
                Function(row),
                self._nonzero(Form({Function(j): -self._field(system.matrix[row, j]) for j in phases}))
                + self.right_side(row),
                None,
                partial(written.pgf_sides, system, row, list(map(self._pgf_symbol, phases))),
            )
            for row in phases
        ]

    def _placings(self, form: Form) -> Iterator[tuple[Generated, int]]:
        """Each equation at each offset that gives it an unknown in common with the form."""
        if any(isinstance(unknown, Function) for unknown in form):
            yield from ((equation, 0) for equation in self._pgf if equation.form.keys() & form.keys())
            return
        states = [unknown for unknown in form if isinstance(unknown, Probability)]
        moves, seen = any(state.moves for state in states), set[tuple[int, int]]()
        for state in states:
            for equation in self._balance.get((None if state.level is None else 0, state.phase), ()):
                first, last = equation.levels or (0, None)
                terms = (each for each in equation.form if isinstance(each, Probability) and each.phase == state.phase)
                for term in (each for each in terms if (each.level is None) == (state.level is None)):
                    offset = first if state.level is None or term.level is None else state.level - term.level
                    is_new = (id(equation), offset) not in seen
                    seen.add((id(equation), offset))
                    if is_new and ((moves and state.moves) or (not moves and offset in Range(first, last))):
                        yield equation, offset

    def _moved(self, equation: Generated, offset: int, form: Form) -> Form:
        if equation.levels is None:
            return equation.form
        moves = any(isinstance(unknown, Probability) and unknown.moves for unknown in form)
        return Form(
            {
                Probability(moves, term.level + offset, term.phase)
                if isinstance(term, Probability) and term.level is not None
                else term: value
                for term, value in equation.form.items()
            }
        )

    def _compare(self, form: Form, equation: Generated, offset: int, moved: Form) -> Match:
        """Under the scale that makes most coefficients agree, preferring to leave the author's as they are."""
        zero = self._field(0)
        ratios = [form[unknown] / moved[unknown] for unknown in moved if unknown in form] or [self._field(1)]
        matches = []
        for scale in sorted(ratios, key=lambda ratio: (ratio not in (1, -1), ratio.terms)):
            rows = [(unknown, form.get(unknown, zero) / scale, moved.get(unknown, zero)) for unknown in moved | form]
            differences = [row for row in rows if not self._field.is_zero(row[1] - row[2])]
            matches.append(Match(equation, offset, differences, len(rows) - len(differences)))
            if len(differences) <= 1:
                break
        return min(matches, key=lambda match: len(match.differences))

    def _nonzero(self, form: Form) -> Form:
        return Form({unknown: value for unknown, value in form.items() if not self._field.is_zero(value)})


generated_equations = lru_cache(maxsize=16)(GeneratedEquations)
