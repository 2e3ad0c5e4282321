"""What a manuscript is about: a chain with its parameters, and the names that its states and measures go by."""

import re
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping, Sequence, Set
from fractions import Fraction
from itertools import islice
from typing import Any

import sympy

from symbolic_jsq.arithmetic.domains import Value
from symbolic_jsq.arithmetic.far import Far
from symbolic_jsq.arithmetic.irrational import Irrational
from symbolic_jsq.arithmetic.rational_functions import FunctionField, RationalFunction
from symbolic_jsq.arithmetic.sympy_values import Z, number
from symbolic_jsq.caching import cached_property
from symbolic_jsq.chain.levels import Levels
from symbolic_jsq.chain.naming import block_matrices
from symbolic_jsq.errors import InputError
from symbolic_jsq.measures.evaluation import Evaluation
from symbolic_jsq.methods.cramer.symbolic_system import SymbolicSystem
from symbolic_jsq.methods.distribution import Distribution
from symbolic_jsq.notation.numerals import parameter_text

POINTS = 3

Level = int | Far
Located = tuple[Level | None, int]  # a Site whose level may be any large one
Label = tuple[int, ...]
Given = Any  # a Fraction or, untyped, a SymPy expression


class FaultError(Exception):
    """A statement is wrong on its face. The message says how."""


class ParameterField(FunctionField):
    """Rational functions of z and the symbols, compared under the condition that ``unit`` is 1."""

    def __init__(self, symbols: Sequence[Any], unit: Given) -> None:
        super().__init__((Z, *symbols))
        self._substitution: list[Any] | None = None
        excess = sympy.cancel(number(unit) - 1)
        for index, symbol in reversed(list(enumerate(self.symbols))):
            slope = excess.diff(symbol)
            if slope.is_Rational and slope != 0 and excess.is_polynomial():
                self._substitution = list(self.ring.gens())
                self._substitution[index] = self(sympy.expand(symbol - excess / slope)).top
                break

    def is_zero(self, value: RationalFunction) -> bool:
        if value.top.is_zero() or self._substitution is None:
            return bool(value.top.is_zero())
        return bool(value.top.compose(*self._substitution).is_zero())


class CheckedModel(ABC):
    """``values`` are the model's parameters. ``aliases`` are other names with values, such as those of its symbols."""

    hint = ""  # how to give parameters
    other_models = re.compile("(?!)")  # words that show a sentence to be about something else
    indices: Sequence[str] = ()  # the variables that label a state, if the user has listed them
    has_fixed_labels = False  # whether a label's shape alone shows that it is one

    def __init__(self, values: Mapping[str, Given], aliases: Mapping[str, Given], given: Set[str]) -> None:
        self.values, self.aliases, self.given = dict(values), dict(aliases), given
        found = (sorted(getattr(value, "free_symbols", ()), key=str) for value in values.values())
        self.symbols = tuple(dict.fromkeys(symbol for group in found for symbol in group))
        named = {**self.constants, **aliases, **values, **{symbol.name: symbol for symbol in self.symbols}}
        self._names = {squeezed_name(name): name for name in named}
        self._named = named
        self.drawn_from: CheckedModel | None = None

    def parameter_name(self, spelled: str) -> str | None:
        return self._names.get(squeezed_name(spelled))

    def parameter(self, name: str) -> Given:
        return self._named[name]

    def replaced(self, changes: Mapping[str, Given], fills: bool = False) -> "CheckedModel":
        """With values that may name other parameters. ``fills`` allows the defaults for those that have one."""
        known = {sympy.Symbol(name): number(value) for name, value in changes.items()}
        for _ in known:
            known = {symbol: value.xreplace(known) for symbol, value in known.items()}
        own = {
            sympy.Symbol(name): number(value).xreplace(known) for name, value in self._named.items() if _is_rate(value)
        }
        final = {symbol.name: _plain(value.xreplace(own)) for symbol, value in known.items()}
        kept = {symbol.name: _plain(value) for symbol, value in own.items() if symbol not in known}
        moved = {name: value for name, value in kept.items() if name in self.values and value != self.values[name]}
        others = {name: value for name, value in (kept | final).items() if name not in self.values}
        return self._with(moved | {name: final[name] for name in final if name in self.values}, others, fills)

    def moved(self, name: str, value: Fraction) -> "CheckedModel":
        """A sample with another number for a parameter, or for a symbol of the model that it was drawn from."""
        if name in self.values:
            return self._with({name: value}, self.aliases, False)
        if self.drawn_from is None:
            return self.replaced({name: value})
        numbers = {symbol.name: self.parameter(symbol.name) for symbol in self.drawn_from.symbols}
        return self.drawn_from.replaced(numbers | {name: value})

    @cached_property
    def text(self) -> str:
        return ", ".join(
            f"{name} = {parameter_text(value, True)}" for name, value in self.values.items() if str(value) != name
        )

    @cached_property
    def field(self) -> ParameterField:
        return ParameterField(self.symbols, self.unit)

    @cached_property
    def is_rational(self) -> bool:
        return not any(isinstance(rate, Irrational) for rate in self.levels.rates())

    @property
    def rational_levels(self) -> Levels:
        if not self.is_rational:
            raise InputError("A rate is irrational, so the matrices have no exact form: write it as a fraction.")
        return self.levels

    @cached_property
    def system(self) -> SymbolicSystem:
        return SymbolicSystem(self.rational_levels, lambda site: self.probability_symbol(site))

    @cached_property
    def blocks(self) -> dict[str, Any]:
        return block_matrices(self.rational_levels)

    @cached_property
    def samples(self) -> list["CheckedModel"]:
        """Stable numeric cases. A numeric model is its own only one, if it is stable."""
        found = list(islice(self.points(), POINTS)) if self.symbols else []
        for sample in found:
            sample.drawn_from = self
        return found or [self] * self.is_stable

    def exists(self, level: Level, phase: int) -> bool:
        return bool(level >= self.levels.first or (level, phase) in self.levels.boundary)

    @property
    def constants(self) -> Mapping[str, int]:
        """Names for what is fixed, such as the number of queues."""
        return {}

    @property
    def unit(self) -> Given:
        """An expression in the symbols that is known to be 1."""
        return 1

    @property
    def symmetric(self) -> Mapping[str, Given]:
        """What "the symmetric case" means, if anything."""
        return {}

    def misfit(self, name: str) -> str | None:
        """Why a name that looks like one of the model's is not."""
        return None

    @property
    @abstractmethod
    def levels(self) -> Levels:
        """The recurrent states, with rates in SymPy if there are symbols."""

    @property
    @abstractmethod
    def labels(self) -> Sequence[Label]:
        """Of the phases."""

    @property
    @abstractmethod
    def index_values(self) -> Sequence[Sequence[int] | None]:
        """For each index of a state, the values that it takes, or None for the level."""

    @property
    @abstractmethod
    def numbering(self) -> Sequence[int]:
        """The values of i in names like mu_i."""

    @property
    @abstractmethod
    def words(self) -> Set[str]:
        """The names of several letters."""

    @property
    @abstractmethod
    def is_stable(self) -> bool: ...

    @abstractmethod
    def locate(self, indices: Sequence[Level], is_tuple: bool) -> Located | None:
        """None for a state of probability 0, and a LookupError for indices that fit no state."""

    @abstractmethod
    def indices_of(self, values: Mapping[str, Level | Label]) -> Sequence[Level] | None:
        """Of the one state in which these variables have these values, if that is plain to see."""

    @abstractmethod
    def variables(self, site: Located) -> Mapping[str, Level | Label]: ...

    @abstractmethod
    def measure_name(self, spelled: str, arguments: Sequence[str] = ()) -> str | None:
        """Of a name like ``gamma_1``, or of ``mean`` and the like with the names of variables."""

    @abstractmethod
    def column(self, header: str) -> str | None:
        """The measure that heads a column, however it is spelled."""

    @abstractmethod
    def phase_text(self, phase: int) -> str: ...

    @abstractmethod
    def probability_symbol(self, site: tuple[int | str | None, int]) -> Any: ...

    @abstractmethod
    def points(self) -> Iterator["CheckedModel"]:
        """Seeded, numeric and stable."""

    @property
    @abstractmethod
    def evaluation(self) -> Evaluation[Any]:
        """Of a numeric model. An UnstableError if it has no steady state."""

    @abstractmethod
    def question(self, measure: str) -> Callable[[Any], Value]:
        """What gives a measure from the evaluation's own."""

    @abstractmethod
    def distribution(self, measures: Any) -> Distribution: ...

    @abstractmethod
    def _with(self, changes: Mapping[str, Given], aliases: Mapping[str, Given], fills: bool) -> "CheckedModel": ...


def squeezed_name(name: str) -> str:
    return re.sub("^lambda", "lam", name).replace("_", "")


def _is_rate(value: Given) -> bool:
    return not isinstance(value, bool)


def _plain(value: Any) -> Given:
    return Fraction(value.p, value.q) if value.is_Rational else value
