"""Solves the balance equations within a level by refinement from doubles, for levels too wide to eliminate."""

from collections.abc import Callable, Sequence

import numpy as np

from symbolic_jsq.arithmetic.balls import StalledError
from symbolic_jsq.arithmetic.domains import Value
from symbolic_jsq.jsq.model.classes import Classes
from symbolic_jsq.jsq.model.level import Level, generate_level
from symbolic_jsq.jsq.model.parameters import Parameters
from symbolic_jsq.jsq.model.states import Event
from symbolic_jsq.networks.occupation import Network, mean_times
from symbolic_jsq.networks.scaling import How

_FILL, _DENSE_SETS, _WIDEST_FACTORED = 5, 2048, 1000


class RefinedLevel:
    """The ``Responses`` of a level, for parameters in balls or in Duals of balls."""

    def __init__(self, parameters: Parameters, classes: Classes) -> None:
        self._classes, self._level = classes, generate_level(classes.counts)
        rates, count, phases = parameters.of_classes(classes), len(classes.counts), len(self._level.remaining)
        network = _network(self._level, rates)
        below = [dict(enumerate(network.rates[:count]))]
        above = [{phase: rates.lam} for phase in range(phases - count, phases)]
        width = int(np.bincount(self._level.sizes).max())
        try:
            found = mean_times(network, [below, above], how := _how(self._level, width))
        except StalledError:
            if isinstance(how, str) or width > _WIDEST_FACTORED:
                raise
            found = mean_times(network, [below, above], "MMD_AT_PLUS_A")
        self._times = [times[:phases] for times in found]
        self.one_longest = list(zip(*(times[:count] for times in self._times)))
        self.all_equal = list(zip(*(times[-count:] for times in self._times)))

    def weight(self, from_above: Sequence[Value]) -> Callable[[Event], Value]:
        level, by_phase = self._level, self._times[0]
        for flow, times in zip(from_above, self._times[1:]):
            by_phase = by_phase + times * np.array(flow, object)
        by_set = np.concatenate([[0], np.add.reduceat(by_phase, np.flatnonzero(np.diff(level.phases.set, prepend=0)))])

        def weight(event: Event) -> Value:
            places, numerators, denominator = level.portions(self._classes, event, of_sets=event.server is None)
            chosen = (by_set if event.server is None else by_phase)[places]
            whole: Value = (chosen if denominator == 1 else chosen * numerators).sum()
            return whole / denominator

        return weight


def _how(level: Level, width: int) -> How:
    """``width`` is the most sets of one size. Factors cost about its cube, and an iterated solution about N passes."""
    count, phases = len(level.counts), len(level.remaining)
    if count > 3 and len(level.sizes) <= _DENSE_SETS:  # the phases are triangular, and leave a dense block of sets
        return "NATURAL"
    if width**3 <= _FILL * phases * sum(level.counts) * count:
        return "MMD_AT_PLUS_A"
    return np.concatenate([2 * level.sizes[level.phases.set], 2 * level.sizes + 1])


def _network(level: Level, rates: Parameters) -> Network:
    """The phases, and then the sets from which the server picks. The empty set stands for all outside the level."""
    count, phases, sets = len(level.counts), np.arange(len(level.remaining)), len(level.sizes)
    lam, mu = np.array([rates.lam], object), np.array(rates.mu, object)
    one = np.array([rates.lam * 0 + 1], object)
    joining, picking = level.joins.shares(rates.p) * lam, level.phases.shares(rates.q) * one
    picks, services, climbs = np.cumsum([len(joining), len(picking), count])
    inner, top, outside = phases[:-count], phases[-count:], len(phases)
    edges = [
        (level.source, level.target, level.join),
        (outside + level.phases.set[inner], inner, picks + inner),
        (phases, outside + level.remaining, services + level.phases.chosen),
        (top, np.full(count, outside), np.full(count, climbs)),
    ]
    sources, targets, kinds = map(np.concatenate, zip(*edges))
    outflows = np.concatenate([(mu + lam)[level.phases.chosen], np.repeat(one, sets)])
    return Network(sources, targets, kinds, np.concatenate([joining, picking, mu, lam]), outflows, outside)
