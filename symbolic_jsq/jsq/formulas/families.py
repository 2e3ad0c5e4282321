"""States once, with letters for the queues, what holds for every relabelling of them."""

import re
from collections.abc import Callable, Collection
from itertools import permutations
from typing import Any

import sympy

LETTERS = "ijkl"


def relabelled(symbol: Any, digit: Callable[[str], str]) -> Any:
    stem, *subscripts = _parts(symbol)
    groups = ["".join(sorted(map(digit, group))) for group in subscripts]
    return sympy.Symbol(("" if "_" not in symbol.name and groups[0].isdigit() else "_").join([stem, *groups]))


def _parts(symbol: Any) -> list[str]:
    """``mu1`` has the same as ``mu_1``."""
    return re.sub(r"^([A-Za-z]+)(?=[0-9]$)", r"\1_", symbol.name).split("_")


def merge_families(equations: dict[Any, Any], indexed: Collection[Any], queues: int) -> dict[Any, Any]:
    """Equations by their left sides, with each complete family replaced by its lettered form.

    A family is merged only after checking that every relabelling of one member gives another, exactly.
    """
    if queues > len(LETTERS):
        return equations
    digits = "1234"[:queues]
    relabellings = [dict(zip(digits, order)) for order in permutations(digits)]
    usable = {symbol for symbol in indexed if set("".join(_parts(symbol)[1:])) <= set(digits)}

    def image(expression: Any, names: dict[str, str]) -> Any:
        return expression.xreplace({s: relabelled(s, names.__getitem__) for s in expression.free_symbols & usable})

    merged: dict[Any, Any] = {}
    covered: set[Any] = set()
    for left, right in equations.items():
        if left in covered:
            continue
        if left in usable and all(equations.get(image(left, r)) == image(right, r) for r in relabellings):
            covered |= {image(left, names) for names in relabellings}
            first_seen = dict.fromkeys(left.name.partition("_")[2].replace("_", "") + digits)
            lettered = dict(zip(first_seen, LETTERS))
            left, right = image(left, lettered), image(right, lettered)
        merged[left] = right
    return merged
