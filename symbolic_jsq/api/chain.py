"""Any continuous-time chain with at most one unbounded direction."""

import io
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from operator import call, methodcaller
from typing import TYPE_CHECKING, Any
from warnings import warn

from symbolic_jsq.api.along import Along
from symbolic_jsq.api.chain_solution import ChainSolution
from symbolic_jsq.chain.instance import Instance
from symbolic_jsq.errors import InputError, quoted
from symbolic_jsq.measures import solving, stability
from symbolic_jsq.measures.evaluation import DEFAULT_DIGITS, checked_digits
from symbolic_jsq.reading.symbols import callers_symbols, with_callers
from symbolic_jsq.reading.text import Source
from symbolic_jsq.reports.constants import structure_data

if TYPE_CHECKING:
    from symbolic_jsq.api.closed_form import ClosedForm, Derivation
    from symbolic_jsq.api.pgf_system import PGFSystem
    from symbolic_jsq.api.qbd import QBD
    from symbolic_jsq.api.sweeping import Sweep
    from symbolic_jsq.reports.curves import CurveSubject

Constants = Mapping[str, Any] | None
Functions = Mapping[str, Callable[..., Any]] | None


class Chain(Along):
    """Made by ``load``, ``from_rules``, ``from_blocks`` or ``Model.chain``. A constant with no value is a symbol.

    >>> chain = Chain.load("breakdowns", {"lam": 1, "mu": 3, "xi": 1, "beta": 2})
    >>> chain.is_stable(), chain.solve(exact=True)["mean_n"]
    (True, 4/3)
    """

    def __init__(self, instance: Instance, recipe: Callable[[], "Chain"], callers: Constants = None) -> None:
        """``recipe`` makes the chain again without its constants, through public names, for pickles."""
        self._instance, self._recipe, self._callers = instance, recipe, dict(callers or {})

    @classmethod
    def load(cls, source: Source, const: Constants = None, *, encoding: str | None = None) -> "Chain":
        """From a file in the PRISM language, an open file, or the name of a built-in model."""
        from symbolic_jsq.rules.prism.library import model_text
        from symbolic_jsq.rules.prism.model import PrismFile

        text, name = model_text(source, encoding)
        return cls(Instance(PrismFile(text, name)), partial(cls._from_text, text, name))._with(const)

    @classmethod
    def from_rules(
        cls,
        moves: Callable[..., Any],
        initial: Mapping[str, Any],
        unbounded: str | Iterable[str] = (),
        const: Constants = None,
        *,
        labels: Functions = None,
        rewards: Functions = None,
    ) -> "Chain":
        """``moves`` takes the variables by name, and yields a dict of changes and a rate for each move.

        Its other parameters, and SymPy symbols in its rates, are constants. Labels and rewards take the same.
        """
        from symbolic_jsq.rules.python import PythonDescription

        names = [unbounded] if isinstance(unbounded, str) else list(unbounded)
        description = PythonDescription(moves, initial, names, labels or {}, rewards or {})
        own = {name: value for name, value in _checked(const).items() if name in description.constants}
        description.add_symbols(Instance(description).replaced(own).with_symbols())
        recipe = partial(cls.from_rules, moves, dict(initial), names, labels=labels, rewards=rewards)
        return cls(Instance(description), partial(recipe, const=own))._with(const)

    @classmethod
    def from_blocks(
        cls, up: Any, local: Any, down: Any, local_0: Any, up_0: Any = None, down_1: Any = None, const: Constants = None
    ) -> "Chain":
        """From the generator's blocks, as lists or as NumPy, SciPy or SymPy matrices. Level 0 has its own."""
        from symbolic_jsq.rules.blocks import BlockDescription

        blocks = {"up": up, "local": local, "down": down, "local_0": local_0, "up_0": up_0, "down_1": down_1}
        return cls(Instance(BlockDescription(blocks)), partial(cls.from_blocks, **blocks))._with(const)

    @property
    def constants(self) -> dict[str, Any]:
        """Those that do not follow from others."""
        return {name: with_callers(value, self._callers) for name, value in self._instance.rules.constants.items()}

    @property
    def variables(self) -> tuple[str, ...]:
        return tuple(variable.name for variable in self._instance.rules.variables)

    @property
    def structure(self) -> dict[str, Any]:
        """The level, the phases and the boundary that were found."""
        return structure_data(self._instance)

    def replace(self, /, **const: Any) -> "Chain":
        """The same chain with other values for some constants."""
        return self._with(const)

    def is_stable(self) -> bool:
        """Whether the level drifts down in every closed class of phases. The verdict is exact."""
        self._instance.require_numbers()
        return self._instance.structure.is_stable

    def stability_limit(self, constant: str = "lam", digits: int = DEFAULT_DIGITS) -> Any:
        """The least positive value of a constant at which stability changes."""
        region = stability.stable_region(self._instance, constant, checked_digits(digits))
        if region.boundaries and not region.exhaustive:
            warn(f"Stability changes at this {region.constant}, but it is not proved to be the least.", stacklevel=2)
        return region.limit.value

    def solve(self, digits: int = DEFAULT_DIGITS, method: str = "auto", exact: bool = False) -> ChainSolution:
        """The steady state, as mpmath numbers with ``digits`` certified digits or, if ``exact``, in SymPy."""
        return ChainSolution(self, solving.solve(self._instance, None if exact else checked_digits(digits), method))

    def pgf_system(self) -> "PGFSystem":
        """The system A(z) G(z) = P(z)."""
        from symbolic_jsq.api.pgf_system import chain_system

        return chain_system(self._instance)

    def qbd(self) -> "QBD":
        """The blocks of the quasi-birth-death process, and its rate matrix R."""
        from symbolic_jsq.api.qbd import chain_qbd

        return chain_qbd(self._instance)

    def closed_form(self, measure: str) -> "ClosedForm":
        """The formula for a measure, for ``"pgf"`` or for ``"stability"``, in the constants that have no value."""
        from symbolic_jsq.api.closed_form import ClosedForm
        from symbolic_jsq.reports.formula import chain_report

        return ClosedForm(self, partial(chain_report, self._instance), self._callers, measure)

    def derive(self, sections: str | Iterable[str] | None = None) -> "Derivation":
        """The generating-function method step by step, or only the named sections."""
        from symbolic_jsq.api.closed_form import Derivation
        from symbolic_jsq.formulas.sections import chosen_sections
        from symbolic_jsq.reports.chain_derivation import chain_derivation

        return Derivation(chain_derivation(self._instance, chosen_sections(sections)))

    def sweep(self, vary: Mapping[str, Any] | None = None, **options: Any) -> "Sweep":
        """``symbolic_jsq.sweep``, over this chain's constants."""
        from symbolic_jsq.api.sweeping import sweep

        return sweep(vary, model=self, **options)

    @classmethod
    def _from_text(cls, text: str, name: str) -> "Chain":
        """Pickles name this method."""
        stream = io.StringIO(text)
        stream.name = name
        return cls.load(stream)

    def _along(self, parameter: Any) -> "CurveSubject":
        from symbolic_jsq.reports.curves import chain_curve

        return chain_curve(self._instance, parameter)

    def _with(self, const: Constants) -> "Chain":
        callers = self._callers | callers_symbols(*_checked(const).values())
        return Chain(self._instance.replaced(_checked(const)), self._recipe, callers)

    def __reduce__(self) -> tuple[Any, ...]:
        given = {name: with_callers(value, self._callers) for name, value in self._instance.given.items()}
        return call, (methodcaller("replace", **given), _Later(self._recipe))

    def __repr__(self) -> str:
        given = ", ".join(f"{name}={value}" for name, value in self._instance.given.items())
        return f"<Chain: {self._instance.description.name}{f', {given}' if given else ''}>"


class _Later:
    """Unpickles as the result of a call."""

    def __init__(self, make: Callable[[], Chain]) -> None:
        self._make = make

    def __reduce__(self) -> tuple[Any, ...]:
        return call, (self._make,)


def _checked(const: Constants) -> Mapping[str, Any]:
    if not isinstance(const, Mapping | None):
        raise InputError(f'const must be a dict, not {quoted(const)}: write it like {{"lam": 1, "mu": 2}}.')
    return const or {}
