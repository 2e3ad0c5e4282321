"""Reduces the equations within a level to N equations, in named quantities.

The chain is watched just after each service, when only the set of longest queues matters. Eliminating the
sets of two or more queues leaves sigma (K - eta H) = 0 for the visits sigma_i to the phases ({i}, i).
Interchangeable queues, and sets of them, are lumped: a row of K and H, and a visit, is for a whole class.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from typing import Any

from symbolic_jsq.formulas.program import Namer, Program
from symbolic_jsq.formulas.terms import Term
from symbolic_jsq.jsq.formulas.linear import ByCofactors, ByElimination
from symbolic_jsq.jsq.model import rules
from symbolic_jsq.jsq.model.classes import Classes
from symbolic_jsq.jsq.model.parameters import Parameters
from symbolic_jsq.jsq.model.rules import Phase, members


class CensoredLevel:
    def __init__(self, program: Program, parameters: Parameters, classes: Classes) -> None:
        """``parameters`` holds terms."""
        self._classes, span = classes, classes.firsts
        self._queues = queues = parameters.queues
        self._everyone = rules.everyone(queues)
        self._sets = sorted(classes.sets(), key=lambda group: (group.bit_count(), members(group)))[1:]
        self._middle = [group for group in self._sets[:-1] if group.bit_count() > 1]
        self._name_single_steps(program, parameters)

        name = program.naming("From the set of longest queues after one service to that after the next:")
        self._moves = {
            (start, end): name("r", chance, start, end)
            for start in self._middle
            for end, chance in self._after_next_service(start).items()
        }
        name = program.naming("Summed over all paths, until one queue alone is longest:")
        solver = ByCofactors if len(self._middle) <= 3 else ByElimination
        self._paths = solver(name, self._middle[::-1] if queues > 3 else self._middle, self._move)
        self.determinant = self._paths.determinant
        first_alone = {j: self._first_alone(name, j) for j in span}

        def alone(chances: dict[int, Any], j: int) -> Any:
            return sum(chance * first_alone[j].get(group, int(group == 1 << j)) for group, chance in chances.items())

        name = program.naming("The equations for the phases with one longest queue have the matrix $K - \\eta H$:")
        entries = {j: self._entries[j] * classes.alike(1 << j) for j in span}
        self.constant = [
            [
                name("K", int(i == j) - self.served[i] * (entries[j] + alone(self._onward(i), j)), 1 << i, 1 << j)
                for j in span
            ]
            for i in span
        ]
        self.from_above = [[self.served[i] * alone({self._after_full(i): 1}, j) for j in span] for i in span]
        self.slope = [
            [name("H", self.served[i] * chance, 1 << i, 1 << j) for j, chance in zip(span, row)]
            for i, row in zip(span, self.from_above)
        ]

    def weights(self, name: Namer, visits: Sequence[Term], from_above: Sequence[Term], stems: str) -> dict[Phase, Term]:
        """x for a phase of each kind, given each queue's own visits and flow from above. ``stems`` names them."""
        flow_stem, visit_stem, weight_stem = stems.split()
        inflow: defaultdict[int, Any] = defaultdict(int)
        classes = self._classes
        for i, count in zip(classes.firsts, classes.counts):
            for group, chance in self._onward(i).items():
                inflow[group] += chance * visits[i] * self.served[i] * count
            inflow[self._after_full(i)] += from_above[i] * self.served[i] * count
        entering = {group: name(flow_stem, inflow[group], group) for group in self._middle}
        landings = self._paths.solve(entering, name, visit_stem, left=True)

        weights: dict[Phase, Term] = {}
        for group in self._sets:
            for i in self._firsts_in(group):
                if group in landings:
                    flow = landings[group] * self._picks[i, group] / classes.alike(group)
                else:
                    flow = from_above[i] if group == self._everyone else visits[i]
                for own, count in Counter(classes.of[j] for j in members(group) if j != i).items():
                    joined = [j for j in classes.members[own] if group >> j & 1][-1]
                    before = group & ~(1 << joined)
                    flow += weights[Phase(before, i)] * self._join(joined, before) * count
                weights[Phase(group, i)] = name(weight_stem, self._arrived[i] * flow, group, 1 << i)
        return weights

    def _name_single_steps(self, program: Program, parameters: Parameters) -> None:
        lam = parameters.lam
        name = program.naming("The chances that an arrival or a service comes next, and the tie-breaks:")
        self._arrived = [name("a", lam / (lam + mu), 1 << i) for i, mu in enumerate(parameters.mu)]
        self.served = [name("b", mu / (lam + mu), 1 << i) for i, mu in enumerate(parameters.mu)]

        self._entries = [name("p", share, 1 << i) for i, share in enumerate(parameters.p)]

        def shares(stem: str, share: Callable[[Parameters, int, int], Any]) -> dict[tuple[int, int], Term]:
            pairs = ((i, group) for group in self._sets[:-1] for i in self._firsts_in(group))
            return {(i, group): name(stem, share(parameters, i, group), 1 << i, group) for i, group in pairs}

        self._joins, self._picks = shares("pi", rules.arrival_share), shares("kappa", rules.server_share)
        # The chance that arrivals alone, if enough of them come, lead from one set to those like another.
        self._growth: dict[int, dict[int, Term]] = {}
        for start in self._sets:
            reached: defaultdict[int, Any] = defaultdict(int, {start: 1})
            for group in self._sets:
                if group in reached:
                    reached[group] = name("g", reached[group], start, group)
                    for larger, share in self._arrivals(group).items():
                        reached[larger] += reached[group] * share
            self._growth[start] = reached

    def _firsts_in(self, group: int) -> list[int]:
        return [i for i in self._classes.firsts if group >> i & 1]

    def _join(self, joined: int, longest: int) -> Term:
        return self._joins[self._classes.first(joined), self._classes.leader(rules.shortest(longest, self._queues))]

    def _arrivals(self, longest: int) -> dict[int, Any]:
        """The sets that one arrival leads to within the level, with their chances."""
        chances: defaultdict[int, Any] = defaultdict(int)
        for joined in members(rules.shortest(longest, self._queues)):
            step, larger, _ = rules.after_arrival(longest, members(longest)[0], joined)
            if step == 0:
                chances[self._classes.leader(larger)] += self._join(joined, longest)
        return chances

    def _before_service(self, start: int, server: int) -> dict[int, Term]:
        """The sets that the next service leaves within the level, with their chances divided by b."""
        chances = {}
        for group, chance in self._growth[start].items():
            step, rest, _ = rules.after_service(group, server, self._queues)
            if step == 0:
                waiting = self._arrived[server] ** (group.bit_count() - start.bit_count())
                chances[self._classes.leader(rest)] = chance * waiting
        return chances

    def _onward(self, server: int) -> dict[int, Term]:
        return self._before_service(1 << server, server)

    def _after_full(self, server: int) -> int:
        return self._classes.leader(rules.after_service(self._everyone, server, self._queues)[1])

    def _after_next_service(self, start: int) -> dict[int, Any]:
        chances: defaultdict[int, Any] = defaultdict(int)
        for server in self._firsts_in(start):
            picked = self._picks[server, start] * self._classes.numbers(start)[self._classes.of[server]]
            for end, chance in self._before_service(start, server).items():
                chances[end] += picked * self.served[server] * chance
        return chances

    def _move(self, start: int, end: int) -> Any:
        return self._moves.get((start, end), 0)

    def _first_alone(self, name: Namer, queue: int) -> dict[int, Term]:
        """From each larger set, the chance that this queue is the first to be longest alone."""
        last_steps = {group: self._move(group, 1 << queue) for group in self._middle}
        return self._paths.solve(last_steps, name, "w", 1 << queue)
