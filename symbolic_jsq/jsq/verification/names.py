"""The many spellings of the measures' names."""

import re
from functools import lru_cache

from symbolic_jsq.jsq.measures.catalogue import MEASURES
from symbolic_jsq.measures.columns import Indices
from symbolic_jsq.reading.symbols import squeezed

_PAPER_NAMES = {
    "el": "mean_length",
    "ew": "mean_sojourn",
    "var": "variance",
    "cov": "covariance",
    "cor": "correlation",
    "corr": "correlation",
    "gi": "gini",
    "gamma": "server_at",
    "lameff": "arrival_rate",
    "rhoeff": "utilization",
}
_NAMES = {name.replace("_", ""): name for name in MEASURES} | _PAPER_NAMES
_TOTALS = {"el": "mean_total", "ew": "mean_overall_sojourn", "pidle": "idle"}


@lru_cache(maxsize=1024)
def measure_of(header: str) -> tuple[str, Indices] | None:
    """``mean_length_1``, ``EL_1`` and ``E[L_1]`` as a measure and its queues, and likewise the others."""
    text = re.sub(r"^(var|cov|corr?)l([0-9]+)l?", r"\1\2", squeezed(header))
    text = re.sub(r"^(lam|rho)([0-9]+)eff$", r"\1eff\2", text)
    if text in _TOTALS:
        return _TOTALS[text], ()
    match = re.fullmatch(r"([a-z]+)([0-9]{0,4})", text)
    if match is None or match[1] not in _NAMES:
        return None
    name, digits = _NAMES[match[1]], match[2]
    numbers = re.findall("[0-9]+", header)
    groups = numbers if "".join(numbers) == digits and len(numbers) == 2 else list(digits)
    indices = tuple(map(int, groups if MEASURES[name].rank == 2 else filter(None, [digits])))
    return (name, indices) if len(indices) == MEASURES[name].rank else None
