"""The generating-function method as linear equations, over any numbers. It finds one multiple of the probabilities.

A(z) G(z) = P(z) is taken modulo each inner factor, modulo a power of z, where it is the balance equations, and at
z = 1, where it gives the moments. derivations/general-method.md shows that this is Cramer's condition.
"""

from collections import defaultdict
from collections.abc import Hashable, Mapping, Sequence
from typing import Any, NamedTuple

import sympy

from symbolic_jsq.arithmetic import polynomials
from symbolic_jsq.arithmetic.domains import Value, total
from symbolic_jsq.chain.graphs import closed_classes
from symbolic_jsq.chain.levels import Levels
from symbolic_jsq.errors import ComputationError
from symbolic_jsq.formulas.chains.sparse import ONE, Elimination, Numbers, Row, Rows
from symbolic_jsq.formulas.chains.symbolic import shortest
from symbolic_jsq.methods.cramer.system import LinearSystem


class Moment(NamedTuple):
    """The sum of C(n - origin, order) P(n, phase) from the origin on: a Taylor coefficient of G(z) at 1."""

    order: int
    phase: int
    kind: str = "moment"  # so that it equals no site


class WeightEquations(NamedTuple):
    """``zeros`` is the multiplicity of the root 0 in |A(z)|."""

    levels: Levels
    system: LinearSystem
    zeros: int


class StateWeights:
    """``inner`` holds the monic inner factors. ``found`` has the sites below ``level``, and the moments asked for."""

    def __init__(
        self, equations: WeightEquations, numbers: Numbers, inner: Sequence[Sequence[Value]], level: int
    ) -> None:
        self._equations, self._numbers = equations, numbers
        levels = equations.levels
        self._closed = closed_classes({i: {j for _, j in row} for i, row in enumerate(levels.tail)})
        self._transient = [j for j in range(len(levels.tail)) if not any(j in each for each in self._closed)]
        self.found: dict[Hashable, Value] = {}
        self.vanishing: list[Value] = []  # what the roots make 0
        self._order = -1

        rows = self._balance(level) | self._in_numbers(self._moment_rows(-1))
        for index, modulus in enumerate(inner):
            rows |= self._root_conditions(index, modulus)
        reference = next(iter(levels.boundary))
        unknowns = dict.fromkeys(key for row in rows.values() for key in row if key != reference)
        note = "The equations at the boundary" + " and at the roots" * bool(inner) if levels.tail else "The equations"
        elimination = Elimination(rows, numbers)
        rank = elimination.eliminate(unknowns, note := f"{note} give the states' weights:")
        # High levels are left free: as many as there are roots at 0, less those that no equation mentions.
        sites = {site for n in range(levels.lowest, level + equations.zeros) for site in levels.sites(n)}
        self.has_full_rank = rank == len(unknowns) + len(sites - unknowns.keys() - {reference}) - equations.zeros
        self.residuals = [value for row in elimination.rows.values() for key, value in row.items() if key == reference]
        self.found = dict(elimination.values(reference, "x", note))

    def extend(self, order: int) -> None:
        """Finds the moments up to that order."""
        while self._order < order:
            self._order += 1
            rows = self._in_numbers(self._moment_rows(self._order))
            elimination = Elimination(rows, self._numbers)
            unknowns = dict.fromkeys(key for row in rows.values() for key in row if key != ONE)
            note = "At $z = 1$, the equations give each phase's weight:"
            if self._order:
                note = "Their derivatives there give each phase's moments:"
            self._require(elimination.eliminate(unknowns, note) == len(unknowns))
            self.found |= elimination.values(ONE, "m" if self._order else "g", note)

    def functions(self, z: Value) -> list[Value]:
        """G_j(z) for each phase."""
        system, rows = self._equations.system, defaultdict[Hashable, Row](dict)
        for (row, column), entry in system.matrix.items():
            rows[row][column] = -self._polynomial(entry, z)
        for (row, column), entry in system.rhs.items():
            term = self._polynomial(entry, z) * self.found[system.unknowns[column]]
            rows[row][ONE] = rows[row].get(ONE, 0) + term
        elimination, note = Elimination(rows, self._numbers), "With those weights, the system has the solution"
        self._require(elimination.eliminate(range(system.size), note) == system.size)
        values = dict(elimination.values(ONE, "f", note))
        return [values[phase] for phase in range(system.size)]

    def _polynomial(self, entry: Mapping[int, Any], z: Value) -> Value:
        return total(self._numbers.of(shortest(c)) * z**power for power, c in entry.items())

    def _balance(self, level: int) -> Rows:
        """Those of all states whose inflows come from below ``level``, and as many levels more as roots at 0."""
        levels, system, zeros = self._equations
        sites = [*levels.boundary, *(site for n in range(levels.first, level + zeros) for site in levels.sites(n))]
        rows = defaultdict[Hashable, Row](dict)
        for site in sites:
            for (n, phase), rate in levels.row(site).items():
                if n is None or n + system.shifts[phase] < level + zeros:
                    rows[n, phase][site] = self._numbers.of(rate)
        return rows

    def _root_conditions(self, index: int, modulus: Sequence[Value]) -> Rows:
        """With each G_j(z) eliminated, as a remainder by the modulus. That leaves one equation for each root."""
        system, degree, rows = self._equations.system, len(modulus) - 1, defaultdict[Hashable, Row](dict)
        unknowns = dict.fromkeys(("root", index, phase, k) for phase in range(system.size) for k in range(degree))

        def add(phase: int, unknown: Hashable, entry: Mapping[int, Any], shift: int, sign: int) -> None:
            parts = [self._numbers.of(shortest(sign * entry.get(k - shift, 0))) for k in range(max(entry) + shift + 1)]
            for k, value in enumerate(polynomials.divide(parts, modulus)[1]):
                rows["root", index, phase, k][unknown] = self._numbers.of(0) + value

        for (phase, column), entry in system.matrix.items():
            for k in range(degree):
                add(phase, ("root", index, column, k), entry, k, -1)
        for (phase, column), entry in system.rhs.items():
            add(phase, system.unknowns[column], entry, 0, 1)
        elimination = Elimination(rows, self._numbers)
        note = "The generating functions are finite at the roots. Eliminating them there gives"
        self._require(elimination.eliminate(unknowns, note) == len(unknowns) - degree)
        self.vanishing += [value for row in elimination.rows.values() for key, value in row.items() if key in unknowns]
        return {key: {k: c for k, c in row.items() if k not in unknowns} for key, row in elimination.rows.items()}

    def _moment_rows(self, order: int) -> dict[Hashable, dict[Hashable, Any]]:
        """For the closed classes' moments of this order, and the transient phases' of the next.

        Within a class the equations of one order are dependent, and the sum of those of the next takes their place.
        """
        rows: dict[Hashable, dict[Hashable, Any]] = {}
        for phase in self._transient:
            rows[Moment(order + 1, phase)] = self._moment_row(order + 1, [phase])
        for index, phases in enumerate(self._closed):
            rows |= {Moment(order, phase): self._moment_row(order, [phase]) for phase in phases if order >= 0}
            summed = self._moment_row(order + 1, phases)
            rows["sum", index] = {k: c for k, c in summed.items() if k not in [Moment(order + 1, j) for j in phases]}
        return rows

    def _moment_row(self, order: int, phases: Sequence[int]) -> dict[Hashable, Any]:
        """The balance equations of these phases, times C(n - origin, order), summed."""
        system = self._equations.system
        row = defaultdict[Hashable, Any](lambda: sympy.S.Zero)
        for (phase, column), entry in system.matrix.items():
            for power, c in entry.items() if phase in phases else ():
                for k in range(order + 1):
                    row[Moment(k, column)] -= c * sympy.binomial(power - system.shifts[phase], order - k)
        for (phase, column), entry in system.rhs.items():
            for power, c in entry.items() if phase in phases else ():
                row[system.unknowns[column]] += c * sympy.binomial(power - system.shifts[phase], order)
        return {key: short for key, c in row.items() if (short := shortest(c)) != 0}

    def _in_numbers(self, rows: Mapping[Hashable, Mapping[Hashable, Any]]) -> Rows:
        """With what is found already gathered into one term."""
        converted: Rows = {}
        for name, row in rows.items():
            converted[name] = {key: self._numbers.of(c) for key, c in row.items() if key not in self.found}
            if known := [self._numbers.of(c) * self.found[key] for key, c in row.items() if key in self.found]:
                converted[name][ONE] = total(known)
        return converted

    @staticmethod
    def _require(has_rank: bool) -> None:
        if not has_rank:
            raise ComputationError("The equations lack the rank that they must have: give values to some constants.")
