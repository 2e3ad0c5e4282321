"""Means, variances and the probabilities of events, for any expressions in the model's variables."""

from collections.abc import Sequence
from contextlib import suppress
from functools import reduce

from symbolic_jsq.arithmetic.far import Far
from symbolic_jsq.errors import quoted
from symbolic_jsq.manuscripts.syntax import (
    Call,
    Group,
    Name,
    Node,
    Operation,
    Relation,
    Text,
    UnreadableError,
    heads,
    letter_of,
    letters,
)
from symbolic_jsq.verification.meaning.evaluation import Result, Walker
from symbolic_jsq.verification.meaning.indices import Index, IndexScope, UnboundError
from symbolic_jsq.verification.meaning.samples import added, product
from symbolic_jsq.verification.meaning.states import probability
from symbolic_jsq.verification.subject import Located

MOMENTS = {
    **dict.fromkeys(("E", "Exp"), "mean"),
    **dict.fromkeys(("Var", "var", "V"), "variance"),
    **dict.fromkeys(("Cov", "cov"), "covariance"),
    **dict.fromkeys(("Cor", "cor", "Corr", "corr"), "correlation"),
}
CHANCES = ("P", "Pr", "Prob")


class Moments:
    def __init__(self, walker: Walker) -> None:
        self._walker, self._indices, self._subject = walker, walker.indices, walker.subject
        self._means: dict[object, Result] = {}

    def chance(self, event: Group, scope: IndexScope) -> Result:
        """Of relations between variables, or of an event that the model has a name for."""
        first, *others = event.items
        if all(isinstance(item, Relation) for item in event.items):
            state = self._one_state(event, scope)
            return self._mean(Call(Name("1"), event), scope) if state is None else state
        words = first.text if isinstance(first, Text) else letter_of(first)
        if others or (measure := self._subject.measure_name("event", [words])) is None:
            raise UnreadableError(f"the event {quoted(words or '...')} is not one that the model names")
        return self._walker.numbers.sample.measure(measure)

    def moment(self, kind: str, items: Sequence[Node], scope: IndexScope) -> Result:
        sample = self._walker.numbers.sample
        if len(items) != (1 if kind in ("mean", "variance") else 2):
            raise UnreadableError(f"a {kind} in it has {len(items)} arguments")
        names = [
            self._indices.spelling(item, scope, True) for item in items if isinstance(item, Name) and not item.primes
        ]
        if free := [part for each in names for part in each.parts if isinstance(part, str) and part in [*"ijk"]]:
            raise UnboundError(free[0], is_number=True)
        if len(names) == len(items) and (measure := self._subject.measure_name(kind, [each.text for each in names])):
            return sample.measure(measure)
        if kind == "mean":
            return self._mean(items[0], scope)

        def covariance(first: Node, second: Node) -> Result:
            means = product(self._mean(first, scope), self._mean(second, scope))
            return self._mean(Operation("*", (first, second)), scope) - means

        value = covariance(items[0], items[-1])
        if kind != "correlation":
            return value
        return value / sample.root(covariance(items[0], items[0]) * covariance(items[1], items[1]))

    def _one_state(self, event: Group, scope: IndexScope) -> Result | None:
        """An event that is one state is that state's probability, with which a balance equation can be proved."""
        pairs = [each.sides for each in event.items if isinstance(each, Relation) and each.signs == ("=",)]
        values = {
            self._indices.spelling(left, scope, True).text: right for left, right in pairs if isinstance(left, Name)
        }
        if len(values) == len(event.items) and not any(name.sub for each in values.values() for name, _ in heads(each)):
            with suppress(LookupError, UnreadableError):
                found = self._subject.indices_of({name: self._indices.index(v, scope) for name, v in values.items()})
                if found is not None and not any(isinstance(each, Far) for each in found[1:]):
                    return probability(self._walker, self._subject.locate(found, False))
        return None

    def _mean(self, node: Node, scope: IndexScope) -> Result:
        bound = tuple((letter, value) for letter, value in scope.bound.items() if letter in letters(node))
        has_own_names = not self._indices.definitions.bases.isdisjoint(name.base for name, _ in heads(node))
        if scope.held or has_own_names or any(isinstance(value, Far) for _, value in bound):
            return self._summed(node, scope)
        if (node, bound) not in self._means:
            self._means[node, bound] = self._summed(node, scope)
        self._indices.reads += len(bound)
        return self._means[node, bound]

    def _summed(self, node: Node, scope: IndexScope) -> Result:
        walker, subject = self._walker, self._subject

        def term(outer: IndexScope, site: Located) -> Result:
            weight = walker.value(node, outer.binding(subject.variables(site)))
            return weight if weight == 0 else product(weight, walker.numbers.sample.probability(site))

        def level(outer: IndexScope, n: Index) -> Result:
            return reduce(added, (term(outer, (n, phase)) for phase in range(len(subject.labels))))

        tail = [walker.endless(level, subject.levels.first, scope)] if subject.labels else []
        return reduce(added, [*tail, *(term(scope, site) for site in subject.levels.boundary)])
