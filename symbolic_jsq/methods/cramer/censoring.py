"""Takes most of a boundary out of a chain, exactly, so that Cramer's rule has few unknowns."""

from collections.abc import Callable, Mapping

from symbolic_jsq import progress
from symbolic_jsq.arithmetic.domains import MatrixType, Value, total
from symbolic_jsq.chain.levels import Levels, Site, with_diagonal
from symbolic_jsq.networks.elimination import OUT, Eliminated


class Censored:
    """``levels`` is the chain watched only in its tail, and on the levels that the tail can jump to."""

    def __init__(self, whole: Levels, matrix_type: MatrixType) -> None:
        lowest = whole.first - whole.reach[1]
        self._hidden = [site for site in whole.boundary if site[0] is None or site[0] < lowest]
        place = {site: index for index, site in enumerate(self._hidden)}
        exits = [{t: rate for t, rate in whole.boundary[site].items() if t not in place} for site in self._hidden]
        rates = [
            {place[t]: rate for t, rate in whole.boundary[site].items() if t in place}
            | ({OUT: total(out.values())} if out else {})
            for site, out in zip(self._hidden, exits)
        ]
        network = Eliminated(rates, matrix_type)
        self._times: dict[Site, list[Value]] = {}
        boundary = {site: row for site, row in whole.boundary.items() if site not in place}
        for site, row in boundary.items():
            if not row.keys().isdisjoint(place):
                progress.announce("solving the boundary exactly")
                self._times[site] = network.times([row.get(hidden, 0) for hidden in self._hidden])
                moves = {target: rate for target, rate in row.items() if target not in place}
                for time, out in zip(self._times[site], exits):
                    moves |= {target: moves.get(target, 0) + time * rate for target, rate in out.items()}
                boundary[site] = with_diagonal(moves, site)
        self.levels = Levels(boundary, whole.tail, whole.first)

    def hidden(self, kept: Mapping[Site, Value], convert: Callable[[Value], Value]) -> dict[Site, Value]:
        """The weights of the other boundary states."""
        return {
            hidden: total(kept[site] * convert(times[index]) for site, times in self._times.items())
            for index, hidden in enumerate(self._hidden)
        }
