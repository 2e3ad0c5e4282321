"""The queues as the subject of a manuscript, in the paper's notation."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence, Set
from fractions import Fraction
from typing import Any, cast

import sympy

from symbolic_jsq.arithmetic.balls import rational
from symbolic_jsq.arithmetic.domains import Value
from symbolic_jsq.arithmetic.far import Far
from symbolic_jsq.caching import cached_property
from symbolic_jsq.chain.levels import Levels
from symbolic_jsq.errors import InputError
from symbolic_jsq.jsq.formulas.sampling import sample_points
from symbolic_jsq.jsq.measures.definitions import Measures
from symbolic_jsq.jsq.measures.solving import SolvedModel
from symbolic_jsq.jsq.model.chain import queue_levels
from symbolic_jsq.jsq.model.notation import in_sympy, probability_symbol
from symbolic_jsq.jsq.model.parameters import Parameters
from symbolic_jsq.jsq.model.rules import State
from symbolic_jsq.jsq.model.scenarios import Defaults, scenario
from symbolic_jsq.jsq.model.states import label, label_text, lag, phases
from symbolic_jsq.jsq.reports.parameters import parameters_text
from symbolic_jsq.jsq.solving.stability import is_stable
from symbolic_jsq.jsq.verification.names import measure_of
from symbolic_jsq.measures.columns import column_name, entry_at
from symbolic_jsq.measures.evaluation import DEFAULT_DIGITS, Evaluation
from symbolic_jsq.methods.cramer.series import RationalSeries, SeriesDistribution
from symbolic_jsq.methods.distribution import Distribution
from symbolic_jsq.verification.subject import CheckedModel, FaultError, Given, Label, Level, Located

_MOMENTS = {"mean": "E", "variance": "Var", "covariance": "Cov", "correlation": "Cor"}
_IDLE = re.compile(r"(?i)(?:the )?(?:(?:server|system) (?:is )?)?(?:idle|empty)(?: (?:server|system))?")
# Headers are read loosely, but in a formula var_1 or Gamma_1 is someone's own name.
_MEASURE_NAME = re.compile(r"GI|Gini|E[LW](_[0-9]+)?|(?!var_|cov_|corr?_)[a-z]{3}[a-z_0-9]*")
_OF_A_QUEUE = re.compile(r"(?:mu|p|q|gamma|(?:lam|rho)_eff)_([0-9]{1,9})")


class CheckedQueues(CheckedModel):
    hint = "give its parameters with --lam, --mu, --p and --q"
    other_models = re.compile(r"\b[MGD]I?\s*/\s*[MGDE]\w?\s*/|non-?preemptive")
    has_fixed_labels = True

    def __init__(
        self, parameters: Parameters, given: Set[str] = frozenset(), aliases: Mapping[str, Given] | None = None
    ) -> None:
        self.parameters, self._queues = parameters, parameters.queues
        super().__init__(dict(parameters.named()), aliases or {}, given)

    @property
    def constants(self) -> Mapping[str, int]:
        return {"N": self._queues}

    @property
    def unit(self) -> Given:
        return sum(in_sympy(self.parameters).p)

    @cached_property
    def text(self) -> str:
        return parameters_text(self.parameters)

    @property
    def symmetric(self) -> Mapping[str, Given]:
        rates = dict.fromkeys(["mu", *(f"mu_{i}" for i in self.numbering[1:])], sympy.Symbol("mu_1"))
        shares = (("p", Fraction(1, self._queues)), ("q", Fraction(1)))
        return rates | {f"{stem}_{i}": share for stem, share in shares for i in self.numbering}

    @cached_property
    def levels(self) -> Levels:
        return queue_levels(in_sympy(self.parameters) if self.symbols else self.parameters.map(rational))

    @cached_property
    def labels(self) -> Sequence[Label]:
        return [label(phase, self._queues) for phase in phases(self._queues)]

    @property
    def index_values(self) -> Sequence[Sequence[int] | None]:
        return [None, self.numbering, *[(-1, 0, 1)] * (self._queues - 1)]

    @property
    def numbering(self) -> Sequence[int]:
        return range(1, self._queues + 1)

    @cached_property
    def words(self) -> Set[str]:
        return {"GI", "Gini", "idle", *(part for s in self.symbols for part in re.findall("[A-Za-z]{2,}", s.name))}

    @cached_property
    def is_stable(self) -> bool:
        return is_stable(self.parameters)

    def misfit(self, name: str) -> str | None:
        return f"it has {name}, but there are {self._queues} queues" if _OF_A_QUEUE.fullmatch(name) else None

    def locate(self, indices: Sequence[Level], is_tuple: bool) -> Located | None:
        level, *d = indices
        if tuple(d) not in self.labels:
            raise LookupError(f"there is no phase {label_text(cast(Label, tuple(d)))} with {self._queues} queues")
        phase = self.labels.index(tuple(d))
        return (level, phase) if self.exists(level, phase) else None

    def indices_of(self, values: Mapping[str, Level | Label]) -> Sequence[Level] | None:
        level, d = values.get("L_1"), values.get("D")
        return (level, *d) if len(values) == 2 and isinstance(d, tuple) and isinstance(level, int | Far) else None

    def variables(self, site: Located) -> Mapping[str, Level | Label]:
        level, d = site[0], self.labels[site[1]]
        assert level is not None
        differences = dict(zip(self.numbering, (0, *d[1:])))
        lengths = {f"L_{i}": level - difference for i, difference in differences.items()}
        others = {"D": d, "I": d[0], "L": sum(lengths.values())}
        return {**lengths, **{f"D_{i}": difference for i, difference in differences.items()}, **others}

    def measure_name(self, spelled: str, arguments: Sequence[str] = ()) -> str | None:
        if spelled == "event":
            return "idle" if _IDLE.fullmatch(arguments[0]) else None
        if arguments and not all(re.fullmatch("[LW](_[0-9]{1,2})?", each) for each in arguments):
            return None
        written = f"{_MOMENTS[spelled]}[{','.join(arguments)}]" if arguments else spelled
        return self.column(written) if arguments or _MEASURE_NAME.fullmatch(written) else None

    def column(self, header: str) -> str | None:
        found = measure_of(header)
        if found is not None and not all(queue in self.numbering for queue in found[1]):
            raise FaultError(f"it has {header}, but there are {self._queues} queues")
        return None if found is None else column_name(*found)

    def phase_text(self, phase: int) -> str:
        return label_text(self.labels[phase])

    def probability_symbol(self, site: tuple[int | str | None, int]) -> Any:
        return probability_symbol(str(site[0]), phases(self._queues)[site[1]], self._queues)

    def points(self) -> Iterator[CheckedModel]:
        for values, parameters in sample_points(self.parameters):
            aliases = {name: sympy.S(value).subs(values) for name, value in self.aliases.items()}
            point = CheckedQueues(parameters, self.given, aliases | {each.name: v for each, v in values.items()})
            yield from [point] * point.is_stable

    @cached_property
    def evaluation(self) -> Evaluation[Measures]:
        return SolvedModel(self.parameters, DEFAULT_DIGITS, "spectral").evaluation

    def question(self, measure: str) -> Callable[[Measures], Value]:
        name, indices = measure_of(measure) or ("", ())
        return lambda measures: entry_at(getattr(measures, name), indices)

    def distribution(self, measures: Measures) -> Distribution:
        """G_d(z) = P_0 + P_1 z / (1 - eta z), where n counts the first queue."""
        eta, series = measures.eta, []
        for index, phase in enumerate(phases(self._queues)):
            above, zero = measures.distribution.probability(State(1, phase)), eta * 0
            first = above if lag(phase) else measures.boundary[phase.server] if self.exists(0, index) else zero
            series.append(RationalSeries([-first / eta, zero if lag(phase) else first - above / eta], [-1 / eta, 1]))
        return SeriesDistribution(self.levels, series, lambda weights: {}, 0)

    def _with(self, changes: Mapping[str, Given], aliases: Mapping[str, Given], fills: bool) -> CheckedModel:
        """As with the flags, p and q are uniform once every service rate is given."""
        lam, mu, p, q = self.parameters
        shares = in_sympy(self.parameters).p
        own = set().union(*(share.free_symbols for share in shares))
        ties = {name: v for name, v in changes.items() if name[:2] == "p_" and own & sympy.S(v).free_symbols}
        if ties:  # to rescale the other p's would undo a tie like p_2 = p_3
            p = tuple(ties.get(f"p_{i}", share) for i, share in enumerate(p, 1))
            changes = {name: value for name, value in changes.items() if name not in ties}
            if sympy.cancel(sum(p)) != 1 and any(sympy.S(v).subs(dict.fromkeys(own, 0)) for v in ties.values()):
                raise InputError("the p's do not plainly sum to 1")
        fills = fills and all(f"mu_{i}" in changes or str(rate) != f"mu_{i}" for i, rate in enumerate(mu, 1))
        is_open = [
            fills and all(str(v) == f"{stem}_{i}" for i, v in enumerate(values, 1))
            for stem, values in (("p", p), ("q", q))
        ]
        defaults = Defaults(changes.get("lam", lam), mu, None if is_open[0] else p, None if is_open[1] else q)
        kept = {name: value for name, value in aliases.items() if name not in self.constants or value != self._queues}
        return CheckedQueues(scenario(defaults, changes), self.given, kept)
