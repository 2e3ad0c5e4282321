"""What the benchmarks share: seeded parameters, timers and the table of results."""

import random
import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Iterable
from fractions import Fraction
from typing import Any

from tabulate import tabulate

COMMAND = [sys.executable, "-m", "symbolic_jsq"]
_random = random.Random(1)


def new_parameters(queues: int) -> dict[str, Any]:
    """A stable model with no symmetry, different at each call."""
    weights = [_random.randint(1, 9) for _ in range(queues)]
    return {
        "lam": _random.randint(300, 400) / 100,
        "mu": [_random.randint(41, 80) / 10 for _ in range(queues)],
        "p": [Fraction(weight, sum(weights)) for weight in weights],
        "q": [_random.randint(1, 9) for _ in range(queues)],
    }


def median_seconds(work: Callable[[Any], object], inputs: Iterable[Any]) -> float:
    """The first input only warms the process up."""
    times = []
    for given in inputs:
        start = time.perf_counter()
        work(given)
        times.append(time.perf_counter() - start)
    return statistics.median(times[1:])


def duration(seconds: float) -> str:
    return f"{seconds:.3g} s" if seconds >= 0.9995 else f"{seconds * 1000:.3g} ms"


def cold(*arguments: object, status: int = 1) -> str:
    """The time and the peak memory of one command in a new process, which may exit with up to ``status``."""
    # A child's peak memory starts from its parent's, so a small launcher stands in between.
    launcher = (
        "import resource, subprocess, sys, time; start = time.perf_counter();"
        "status = subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL).returncode;"
        "print(time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss, status)"
    )
    command = [sys.executable, "-c", launcher, *COMMAND, *map(str, arguments)]
    seconds, kilobytes, ended = subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout.split()
    if int(ended) > status:
        raise RuntimeError(f"{arguments} failed")
    return f"{duration(float(seconds))}, {int(kilobytes) / 1024:.0f} MB"


def show(title: str, header: list[str], rows: Iterable[Iterable[object]]) -> None:
    print(f"\n## {title}\n\n{tabulate(list(rows), header, tablefmt='github', disable_numparse=True)}", flush=True)
