"""The model, from which everything else is reached."""

from collections.abc import Iterable, Mapping
from functools import partial
from typing import TYPE_CHECKING, Any

from symbolic_jsq import limits
from symbolic_jsq.api.along import Along
from symbolic_jsq.api.solution import Solution
from symbolic_jsq.errors import InputError, quoted
from symbolic_jsq.jsq.measures import sensitivity, solving
from symbolic_jsq.jsq.model.counts import counted, runs_of
from symbolic_jsq.jsq.model.headers import count_name, standard_name
from symbolic_jsq.jsq.model.parameters import read_parameters, symbolic_parameters
from symbolic_jsq.jsq.model.scenarios import Defaults, scenario, substituted
from symbolic_jsq.jsq.reports.parameters import brief_parameters
from symbolic_jsq.jsq.solving import stability
from symbolic_jsq.measures.evaluation import DEFAULT_DIGITS, checked_digits
from symbolic_jsq.reading.symbols import callers_symbols, spelled_in_ascii, with_callers
from symbolic_jsq.reading.values import is_list, read_value

if TYPE_CHECKING:
    from symbolic_jsq.api.chain import Chain
    from symbolic_jsq.api.closed_form import ClosedForm, Derivation
    from symbolic_jsq.api.pgf_system import PGFSystem
    from symbolic_jsq.api.qbd import QBD
    from symbolic_jsq.api.sweeping import Sweep
    from symbolic_jsq.reports.curves import CurveSubject


class Model(Along):
    """N queues and one server. Arrivals join a shortest queue, and the server serves a longest one.

    ``lam`` is the arrival rate and ``mu`` the service rates. Arrivals break ties with the probabilities ``p``
    and the server with the weights ``q``, both uniform by default. Numbers are read exactly, and a name in
    place of one is a symbol. ``counts`` repeats each entry of ``mu``, ``p`` and ``q``, and makes ``p`` weights.

    >>> model = Model(lam=4, mu=[4.5, 3, 5])
    >>> model.is_stable()
    True
    >>> print(model.solve().mean_length[0])
    48.6368126302738
    """

    def __init__(self, lam: Any = "lam", mu: Any = (), p: Any = None, q: Any = None, counts: Any = None) -> None:
        self._parameters = read_parameters(*counted(Defaults(lam, mu, p, q), counts))
        self._callers = callers_symbols(lam, mu, p, q)
        self._given = (
            self._parameters.map(partial(with_callers, callers=self._callers)) if self._callers else self._parameters
        )

    @classmethod
    def symbolic(cls, queues: int = 3) -> "Model":
        """The general model, in the symbols ``lam``, ``mu_i``, ``p_i`` and ``q_i``."""
        return cls(*symbolic_parameters(queues))

    @property
    def lam(self) -> Any:
        """Like every parameter, a Fraction or a SymPy expression."""
        return self._given.lam

    @property
    def mu(self) -> tuple[Any, ...]:
        return self._given.mu

    @property
    def p(self) -> tuple[Any, ...]:
        return self._given.p

    @property
    def q(self) -> tuple[Any, ...]:
        return self._given.q

    @property
    def queues(self) -> int:
        return self._parameters.queues

    def replace(self, **changes: Any) -> "Model":
        """A model with other values for parameters such as ``mu_1`` or ``mu``, or for symbols.

        A new ``p_i`` rescales the other p's in proportion.

        >>> Model(4, ["m", "2*m"]).replace(lam=1, m=3)
        Model(lam='1', mu=('3', '6'), p=('0.5', '0.5'), q=('1', '1'))
        """
        own = {symbol.name for symbol in self._parameters.symbols}
        values, named = {}, {}
        for given, value in changes.items():
            if (symbol := spelled_in_ascii(given)) in own and not (symbol in ("mu", "p", "q") and is_list(value)):
                values[symbol] = read_value(symbol, value)
            elif (name := standard_name(given)) is not None:
                named[name] = value
            else:
                raise InputError(
                    f"There is no parameter {quoted(given)}: name lam, mu, p, q, mu_i, p_i, q_i or a symbol."
                )
        callers = self._callers | callers_symbols(*changes.values())
        parameters = read_parameters(*scenario(substituted(Defaults(*self._parameters), values), named))
        return Model(*parameters.map(lambda value: with_callers(value, callers)))

    def is_stable(self) -> bool:
        """Whether there is a steady state. The verdict is certified."""
        self._parameters.require_numbers("a stability verdict")
        return stability.is_stable(self._parameters)

    def stability_limit(self, digits: int = DEFAULT_DIGITS) -> Any:
        """The arrival rate at which stability ends, as an mpmath number. The model's own ``lam`` is ignored."""
        return solving.stability_limit(self._parameters, digits).boundaries[0].value

    def limit_sensitivity(self, parameter: str, digits: int = DEFAULT_DIGITS) -> Any:
        """The derivative of the stability limit by ``mu_i``, ``p_i`` or ``q_i``. The model need not be stable."""
        name = sensitivity.checked_parameter(self._parameters, parameter)
        return sensitivity.limit_sensitivity(self._parameters, name, checked_digits(digits)).value

    def solve(self, digits: int = DEFAULT_DIGITS, method: str = "auto", exact: bool = False) -> Solution:
        """The steady state, as mpmath numbers with ``digits`` right digits or, if ``exact``, in SymPy."""
        return Solution(solving.solve(self._parameters, None if exact else checked_digits(digits), method))

    def chain(self) -> "Chain":
        """The same model as a Chain, with the variables L_1, ..., L_N and server."""
        from symbolic_jsq.api.chain import Chain
        from symbolic_jsq.chain.instance import Instance
        from symbolic_jsq.jsq.model.as_chain import QueueDescription

        limits.require_queues(
            self.queues, limits.CHAIN_QUEUES, "A Chain, which has no classes,", "use the Model itself"
        )
        return Chain(Instance(QueueDescription(self.queues), dict(self._parameters.named())), self.chain, self._callers)

    def pgf_system(self) -> "PGFSystem":
        """The system A(z) G(z) = P(z)."""
        from symbolic_jsq.api.pgf_system import model_system

        return model_system(self._given)

    def qbd(self) -> "QBD":
        """The blocks of the quasi-birth-death process, and its rate matrix R."""
        from symbolic_jsq.api.qbd import model_qbd

        return model_qbd(self._given)

    def closed_form(self, measure: str, radicals: bool = False) -> "ClosedForm":
        """The formula for a measure, for ``"pgf"`` or for ``"stability"``. ``radicals`` solves eta's cubic too."""
        from symbolic_jsq.api.closed_form import ClosedForm
        from symbolic_jsq.jsq.reports.formula import queue_report

        return ClosedForm(self, partial(queue_report, self._parameters), self._callers, measure, radicals)

    def derive(self, sections: str | Iterable[str] | None = None) -> "Derivation":
        """The generating-function method step by step, or only the named sections."""
        from symbolic_jsq.api.closed_form import Derivation
        from symbolic_jsq.formulas.sections import chosen_sections
        from symbolic_jsq.jsq.reports.derivation import queue_derivation

        return Derivation(queue_derivation(self._parameters, chosen_sections(sections)))

    def sweep(self, vary: Mapping[str, Any] | None = None, **options: Any) -> "Sweep":
        """``symbolic_jsq.sweep``, with this model's parameters for whatever is not varied.

        ``count_i`` and ``counts`` refer to its runs of identical queues.
        """
        from symbolic_jsq.api.sweeping import sweep

        if "counts" in options or (
            isinstance(vary, Mapping) and any(count_name(str(name)) or name == "queues" for name in vary)
        ):
            entries, counts = runs_of(self._parameters)
            options.setdefault("counts", None if "queues" in (vary or ()) else counts)
            return sweep(vary, **entries._asdict(), **options)
        return sweep(vary, **self._parameters._asdict(), **options)

    def _along(self, parameter: Any) -> "CurveSubject":
        from symbolic_jsq.jsq.reports.curves import queue_curve

        return queue_curve(self._parameters, parameter)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Model) and self._parameters == other._parameters

    def __reduce__(self) -> tuple[Any, ...]:
        return Model, tuple(self._given)

    def __hash__(self) -> int:
        return hash(self._parameters)

    def __repr__(self) -> str:
        return f"Model({', '.join(f'{name}={value!r}' for name, value in brief_parameters(self._parameters).items())})"
