"""Anyone's chain as the subject of a manuscript."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence, Set
from typing import Any

from symbolic_jsq.arithmetic.balls import fraction
from symbolic_jsq.arithmetic.domains import Value
from symbolic_jsq.arithmetic.far import Far
from symbolic_jsq.caching import cached_property
from symbolic_jsq.chain.instance import Instance
from symbolic_jsq.chain.levels import Levels
from symbolic_jsq.chain.naming import Naming
from symbolic_jsq.errors import InputError, quoted
from symbolic_jsq.formulas.chains.symbolic import SymbolicChain, shortest
from symbolic_jsq.measures.catalogue import Catalogue
from symbolic_jsq.measures.evaluation import DEFAULT_DIGITS, Evaluation
from symbolic_jsq.measures.quantities import Means
from symbolic_jsq.measures.solving import SolvedChain
from symbolic_jsq.methods.distribution import Distribution
from symbolic_jsq.reading.symbols import squeezed
from symbolic_jsq.verification.subject import CheckedModel, Given, Label, Level, Located, squeezed_name

_SAMPLE_DIGITS = 4


class CheckedChain(CheckedModel):
    """A state's indices are its level and its phase as ``derive`` writes them, or else the variables ``indices``."""

    hint = "give the constants with --const"

    def __init__(
        self,
        instance: Instance,
        indices: Sequence[str] = (),
        aliases: Mapping[str, Given] | None = None,
        given: Set[str] | None = None,
    ) -> None:
        self.instance, self.indices = instance, indices
        super().__init__(instance.rules.constants, aliases or {}, instance.given.keys() if given is None else given)
        if any(symbol.name == "z" for symbol in self.symbols):
            raise InputError("z is the argument of the generating functions: rename that constant, or give it a value.")
        self._variables = [variable.name for variable in instance.rules.variables]
        if unknown := [name for name in indices if name not in self._variables or indices.count(name) > 1]:
            raise InputError(
                f"The index {quoted(unknown[0])} is no variable, or is given twice: list {', '.join(self._variables)} "
                "in the order that the manuscript has."
            )

    @cached_property
    def _naming(self) -> Naming:
        return Naming(self.instance.structure, self.instance.structure.steady)

    @cached_property
    def _catalogue(self) -> Catalogue:
        return Catalogue(self.instance.rules)

    @cached_property
    def levels(self) -> Levels:
        return self._naming.part.levels.map(shortest) if self.symbols else self._naming.part.levels

    @cached_property
    def labels(self) -> Sequence[Label]:
        order = [self._naming.variables.index(name) for name in self.indices if name in self._naming.variables]
        order = order if len(order) == len(self._naming.variables) else list(range(len(self._naming.variables)))
        return [_whole(label[k] for k in order) for label in self._naming.labels]

    @cached_property
    def _positions(self) -> list[int]:
        return [self._variables.index(name) for name in self.indices or self._variables]

    @cached_property
    def index_values(self) -> Sequence[Sequence[int] | None]:
        whole = self.instance.structure.whole
        states, steps = [*whole.states.values(), *whole.phases], whole.direction or [0] * len(self._variables)
        if self.indices or not whole.phases:
            return [None if steps[k] else sorted(set(_whole(state[k] for state in states))) for k in self._positions]
        labels = [*Naming(self.instance.structure, whole).labels, *filter(None, map(self._label_of, states))]
        return [None, *(sorted(set(_whole(column))) for column in zip(*labels))]

    @cached_property
    def numbering(self) -> Sequence[int]:
        found = (re.search("[0-9]{1,3}$", name) for name in (*self.values, *self._variables))
        return sorted({int(match[0]) for match in found if match})

    @cached_property
    def words(self) -> Set[str]:
        names = (*self.values, *self._variables, *(each.name for each in self.instance.rules.observed))
        parts = (part for name in names for part in (name, *re.findall("[A-Za-z]+", name)))
        return {part for part in parts if len(part) > 1}

    @cached_property
    def is_stable(self) -> bool:
        return self.instance.structure.is_stable

    def locate(self, indices: Sequence[Level], is_tuple: bool) -> Located | None:
        if self.indices or not self.levels.tail or len(indices) != len(self.index_values):
            found = self._by_variables(indices)
        else:
            found = self._apart.get(tuple(indices)) if is_tuple and not isinstance(indices[0], Far) else None
            found = found or self._by_label(indices[0], _whole(indices[1:]))
        if found is None and any(known is not None and v not in known for v, known in zip(indices, self.index_values)):
            raise LookupError
        return found

    def indices_of(self, values: Mapping[str, Level | Label]) -> Sequence[Level] | None:
        steps = self._naming.part.direction
        order = [*(n for n in self._variables if n not in self._naming.variables), *self._naming.variables]
        names = self.indices or (order if sum(map(abs, steps)) == sum(steps) <= 1 else ())
        found = [value for name in names if isinstance(value := values.get(name), int | Far)]
        return found if len(found) == len(values) == len(names) else None

    def variables(self, site: Located) -> Mapping[str, Level | Label]:
        level, phase = site
        part = self._naming.part
        if level is None:
            return dict(zip(self._variables, _whole(part.states[None, phase])))
        steps = zip(self._variables, _whole(part.phases[phase]), part.direction)
        return {name: value + level * step if step else value for name, value, step in steps}

    def measure_name(self, spelled: str, arguments: Sequence[str] = ()) -> str | None:
        if spelled == "event":
            spelled, arguments = arguments[0], ()
        return self._measures.get(squeezed_name(spelled + "".join(arguments)))

    def column(self, header: str) -> str | None:
        return header.strip() if header.strip() in self._catalogue.entries else self._headers.get(squeezed(header))

    def phase_text(self, phase: int) -> str:
        return self._naming.phase_text(phase) or "0"

    def probability_symbol(self, site: tuple[int | str | None, int]) -> Any:
        return self._naming.probability(site)

    def points(self) -> Iterator[CheckedModel]:
        for point in SymbolicChain(self.instance).points(digits=_SAMPLE_DIGITS):
            yield self.replaced({symbol.name: fraction(value) for symbol, value in point.items()})

    @property
    def evaluation(self) -> Evaluation[Means]:
        return self._solved.evaluation

    def question(self, measure: str) -> Callable[[Means], Value]:
        return self._solved.question(measure)[0]

    def distribution(self, measures: Means) -> Distribution:
        return measures.distribution

    @cached_property
    def _solved(self) -> SolvedChain:
        return SolvedChain(self.instance, DEFAULT_DIGITS, "auto")

    def _with(self, changes: Mapping[str, Given], aliases: Mapping[str, Given], fills: bool) -> CheckedModel:
        return CheckedChain(self.instance.replaced(changes), self.indices, aliases, self.given)

    @cached_property
    def _measures(self) -> dict[str, str]:
        names = self._catalogue.reversed | {name: name for name in self._catalogue.entries}
        return {squeezed_name(name): standard for name, standard in names.items()}

    @cached_property
    def _headers(self) -> dict[str, str]:
        return {squeezed(text): each.name for each in self._catalogue.columns for text in (each.text, each.name)}

    @cached_property
    def _apart(self) -> dict[tuple[Level, ...], Located]:
        return {_whole(state): site for site, state in self._naming.part.states.items() if site[0] is None}

    def _label_of(self, state: Sequence[Any]) -> Label | None:
        axis, names = self.instance.structure.axis, self._naming.variables
        phase = None if axis is None else axis.split(tuple(state))[1]
        return phase and tuple(value for name, value in zip(self._variables, phase) if name in names)

    def _by_label(self, level: Level, label: Label) -> Located | None:
        if label in self._phases and self.exists(level, self._phases[label]):
            return level, self._phases[label]
        return None if level >= self.levels.first else self._apart_by_label.get((level, label))

    @cached_property
    def _phases(self) -> dict[Label, int]:
        return {label: phase for phase, label in enumerate(self.labels)}

    @cached_property
    def _apart_by_label(self) -> dict[tuple[Level, Label | None], Located]:
        axis, states = self.instance.structure.axis, self._naming.part.states
        assert axis is not None
        return {(axis.split(s)[0], self._label_of(s)): site for site, s in states.items() if site[0] is None}

    def _by_variables(self, values: Sequence[Level]) -> Located | None:
        """The variables that are listed must settle the others."""
        part, positions, found = self._naming.part, self._positions, list[Located]()
        if not any(isinstance(value, Far) for value in values):
            found += self._boundary_by_variables.get(tuple(values), ())
        moving = next((k for k, position in enumerate(positions) if part.phases and part.direction[position]), None)
        for phase, start in enumerate(part.phases if moving is not None else ()):
            assert moving is not None
            level = (values[moving] - start[positions[moving]]) // part.direction[positions[moving]]
            if all(start[k] + level * part.direction[k] == value for k, value in zip(positions, values)):
                found += [(level, phase)] * bool(level >= self.levels.first)
        if len(found) > 1 or (part.phases and moving is None):
            raise InputError(
                f"The indices {', '.join(self.indices)} do not tell the states apart: list every variable."
            )
        return found[0] if found else None

    @cached_property
    def _boundary_by_variables(self) -> dict[tuple[Level, ...], list[Located]]:
        sites: dict[tuple[Level, ...], list[Located]] = {}
        for site, state in self._naming.part.states.items():
            sites.setdefault(_whole(state[k] for k in self._positions), []).append(site)
        return sites


def _whole(values: Any) -> Label:
    """Truth values as 0 and 1."""
    return tuple(int(value) if isinstance(value, bool) else value for value in values)
