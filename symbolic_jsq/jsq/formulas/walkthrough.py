"""Everything that ``derive`` shows, as mathematics that is ready to print."""

from collections.abc import Iterable
from typing import Any

from symbolic_jsq import limits
from symbolic_jsq.caching import cached_property
from symbolic_jsq.chain.balance import BalanceEquation
from symbolic_jsq.formulas import written
from symbolic_jsq.formulas.formula import Step, needed
from symbolic_jsq.formulas.program import Layout
from symbolic_jsq.jsq.formulas.named_solution import NamedSolution
from symbolic_jsq.jsq.measures.solving import SolvedModel, StabilityLimit, solve, stability_limit
from symbolic_jsq.jsq.model.chain import balance_equations
from symbolic_jsq.jsq.model.notation import block_matrices, in_sympy, pgf_symbol, probability_symbol, queue_system
from symbolic_jsq.jsq.model.parameters import Parameters
from symbolic_jsq.jsq.model.rules import Phase
from symbolic_jsq.jsq.model.states import label, phases
from symbolic_jsq.measures.columns import Indices, entries
from symbolic_jsq.measures.evaluation import DEFAULT_DIGITS
from symbolic_jsq.methods.cramer.symbolic_system import SymbolicSystem

Results = dict[tuple[str, Indices], Any]
MOMENTS = ("mean_length", "variance", "covariance")
# A worked example should show its results themselves, up to these sizes, even where names would be shorter.
_EXPLICIT_SYMBOLIC, _EXPLICIT_NUMERIC = 60, 300


class Walkthrough:
    """One layout serves all the chosen sections, so that no quantity is defined twice."""

    def __init__(self, parameters: Parameters, sections: Iterable[str]) -> None:
        limits.require_queues(parameters.queues, limits.SYSTEM_QUEUES, "A derivation", "use fewer queues")
        self.parameters = parameters
        self.sections = list(sections)
        self.queues = parameters.queues
        self._shown: set[Any] = set()

    @cached_property
    def system(self) -> SymbolicSystem:
        return queue_system(self.parameters)

    @cached_property
    def numbers(self) -> SolvedModel | None:
        """The certified solution, if the model is numeric."""
        return solve(self.parameters, DEFAULT_DIGITS, "cramer") if self.parameters.is_numeric else None

    def limit(self) -> StabilityLimit:
        return stability_limit(self.parameters, DEFAULT_DIGITS)

    def balance(self) -> list[tuple[Any, Any, BalanceEquation[Phase]]]:
        """Each equation's two sides."""
        return [(*balance_sides(each, self.queues), each) for each in balance_equations(in_sympy(self.parameters))]

    def pgf_equations(self) -> list[tuple[Any, Any]]:
        return [pgf_sides(self.system, row, self.queues) for row in range(self.system.matrix.rows)]

    def blocks(self) -> dict[str, list[list[Any]]]:
        return {name: matrix.tolist() for name, matrix in block_matrices(self.parameters).items()}

    def solved_part(self, section: str) -> tuple[list[Step], Results]:
        """The definitions that a section is the first to need, and its results."""
        keys, layout = self._layout
        results = {key: value for (owner, key), value in zip(keys, layout.results) if owner == section}
        if section == "moments":  # E[L_1] = E_1 would say nothing
            defined = {step.symbol: step.expression for step in layout.steps}
            results = {key: defined.get(value, value) for key, value in results.items()}
        steps = [step for step in needed(layout.steps, results.values()) if step.symbol not in self._shown]
        self._shown |= {step.symbol for step in steps}
        return steps, results

    @cached_property
    def _layout(self) -> tuple[list[tuple[str, tuple[str, Indices]]], Layout]:
        derivation = NamedSolution(self.parameters)
        terms = {
            (section, key): term for section in self.sections for key, term in self._terms(derivation, section).items()
        }
        program = derivation.program
        explicit = _EXPLICIT_NUMERIC if self.parameters.is_numeric and self.queues <= 3 else _EXPLICIT_SYMBOLIC
        return list(terms), program.layout(
            [program.algebra.term(term) for term in terms.values()], [key[0] for _, key in terms], explicit
        )

    def _terms(self, derivation: NamedSolution, section: str) -> Results:
        labelled = [(phase, label(phase, self.queues)) for phase in phases(self.queues)]
        match section:
            case "determinant":
                return {(section, ()): derivation.determinant}
            case "numerators":
                return {(section, d): derivation.numerators[phase] for phase, d in labelled}
            case "roots":
                eta = derivation.eta
                return {("inner", ()): derivation.inner_factor(), ("outer", ()): 1 / eta}
            case "functions":
                return {("pgf", d): derivation.pgf(phase) for phase, d in labelled}
            case "stability":
                return {(section, ()): derivation.instability}
        names = {"boundary": ("boundary",), "moments": MOMENTS}.get(section, ())
        return {(name, i): value for name in names for i, value in entries(getattr(derivation.measures, name))}


def balance_sides(equation: BalanceEquation[Phase], queues: int) -> tuple[Any, Any]:
    return written.balance_sides(equation, lambda level, phase: probability_symbol(level, phase, queues))


def pgf_sides(system: SymbolicSystem, row: int, queues: int) -> tuple[Any, Any]:
    return written.pgf_sides(system, row, [pgf_symbol(phase, queues) for phase in phases(queues)])
