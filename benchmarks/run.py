"""Measures everything in docs/performance.md, on one thread. Name sections to run only those."""

import os
import sys
from typing import Any

os.environ.update(OPENBLAS_NUM_THREADS="1", OMP_NUM_THREADS="1", MKL_NUM_THREADS="1")

import sympy
from timing import cold, duration, median_seconds, new_parameters, show

from symbolic_jsq import Model
from symbolic_jsq.measures.catalogue import MEASURES


def solve_time(queues: int, runs: int, **options: Any) -> str:
    """Solving a new model, and reading every measure and root."""

    def work(given: dict[str, Any]) -> None:
        solution = Model(**given).solve(**options)
        for name in (*MEASURES, "roots"):
            getattr(solution, name)

    return duration(median_seconds(work, (new_parameters(queues) for _ in range(runs + 1))))


def flags(queues: int) -> list[str]:
    given = new_parameters(queues)
    return [f"--lam={given.pop('lam')}", *(f"--{name}={','.join(map(str, values))}" for name, values in given.items())]


def cramer() -> None:
    def determinant(_: object) -> None:
        sympy.core.cache.clear_cache()
        Model.symbolic().pgf_system().determinant()

    rows = [
        ["50 digits", solve_time(3, 30, digits=50), "30 ms"],
        ["1,000 digits", solve_time(3, 30, digits=1000), "0.3 s"],
        ["Exact solution", solve_time(3, 30, exact=True), "0.2 s"],
        ["Fully symbolic determinant", duration(median_seconds(determinant, range(4))), "2 s"],
        ["`solve --digits 50`, new process", cold("solve", "--lam=4", "--mu=4.5,3,5", "--digits=50"), "1 s, 200 MB"],
        ["`--help`, new process", cold("--help"), "0.2 s"],
    ]
    show("Cramer's method, three queues", ["Work", "Measured", "Target"], rows)


def peer() -> None:
    import peer

    peer.speed()
    peer.accuracy()


def growth() -> None:
    rows = [
        [
            *(n, n * 2 ** (n - 1)),
            *(solve_time(n, 3, digits=d, method="spectral") for d in (15, 100, 1000)),
            solve_time(n, 1, exact=True, method="spectral") if n <= 7 else "",
        ]
        for n in range(2, 9)
    ]
    show("Certified and exact", ["Queues", "Phases", "15 digits", "100 digits", "1,000 digits", "Exact"], rows)
    rows = [[f"{d:,}", *(solve_time(3, 1, digits=d, method=m) for m in ("spectral", "cramer"))] for d in (10**4, 10**5)]
    show("Three queues, many digits", ["Digits", "Spectral", "Cramer"], rows)
    targets = {9: "", 12: "5 s, 1 GB", 14: "", 16: "2 min, 4 GB"}
    rows = [[n, f"{n * 2 ** (n - 1):,}", cold("solve", *flags(n), "--digits=10"), goal] for n, goal in targets.items()]
    show("Estimated, 10 digits, new process", ["Queues", "Phases", "Measured", "Target"], rows)


SECTIONS = {section.__name__: section for section in (cramer, peer, growth)}

if __name__ == "__main__":
    for name in sys.argv[1:] or SECTIONS:
        SECTIONS[name]()
