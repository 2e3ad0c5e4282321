"""What a plot of a sweep is drawn against, and where along that stability ends."""

from fractions import Fraction
from itertools import pairwise

from symbolic_jsq.errors import ComputationError, InputError
from symbolic_jsq.methods.stability import is_stable
from symbolic_jsq.sweeps.plan import Plan, Scenario

_MOST_PANELS = 9
_BISECTIONS = 22  # enough for the four digits in a legend
_OUTWARD = (2, 16, 1000)


def plot_axes(plan: Plan) -> list[str]:
    """The one or two things that change."""
    names = [name for name, axis in plan.axes.items() if axis.size > 1]
    if plan.size > plan.points:  # the input has several rows
        is_p_rescaled = any(name.startswith("p_") for name in names)
        names += [n for n in plan.changing if n not in names and not (is_p_rescaled and n.startswith("p_"))]
    if len(names) not in (1, 2):
        raise InputError(f"A plot needs one or two parameters that change, and here {len(names)} do: vary one or two.")
    return names


def plotted_columns(plan: Plan, dimensions: int, chosen: bool) -> list[int]:
    """Those chosen, if a page can hold them. Otherwise the mean lengths, and for curves the mean sojourns too."""
    panels = len({name for name, _ in plan.columns}) if dimensions == 1 else len(plan.columns)
    usual = ("mean_length", "mean_sojourn")[: 3 - dimensions]
    shown = [k for k, (name, _) in enumerate(plan.columns) if (chosen and panels <= _MOST_PANELS) or name in usual]
    if not shown:
        raise InputError(f"The plot would have {panels} panels: choose at most {_MOST_PANELS} with --measures.")
    return shown


def coordinate(plan: Plan, scenario: Scenario, name: str) -> Fraction:
    value: Fraction = (dict(scenario.parameters.named()) | dict(zip(plan.axes, scenario.varied)))[name]
    return value


def stability_edges(plan: Plan, name: str, verdicts: dict[Fraction, bool | None]) -> list[float]:
    """Where the verdict changes between the values swept or, failing that, nearest outside them."""

    def verdict(value: Fraction) -> bool | None:
        try:
            return is_stable(plan.moved(name, value))
        except (InputError, ComputationError):  # no model there, or too close to call
            return None

    def bisect(low: Fraction, high: Fraction, at_low: bool | None) -> float:
        while abs(high - low) * 2**_BISECTIONS > max(abs(low), abs(high)):
            middle = (low + high) / 2
            low, high = (middle, high) if verdict(middle) == at_low else (low, middle)
        return float((low + high) / 2)

    known = sorted((value, stable) for value, stable in verdicts.items() if stable is not None)
    edges = [bisect(a, b, at_a) for (a, at_a), (b, at_b) in pairwise(known) if at_a != at_b]
    if edges or not known:
        return edges
    (low, stable), (high, _) = known[0], known[-1]
    for factor in _OUTWARD:
        above = min(high * factor, Fraction(999, 1000)) if name.startswith("p_") else high * factor
        for inner, outer in ((high, above), (low, low / factor)):
            if verdict(outer) is (not stable):
                return [bisect(inner, outer, stable)]
    return []
