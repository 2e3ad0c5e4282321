"""The parameters as JSON and as text."""

from typing import Any

from symbolic_jsq.jsq.measures.catalogue import queues_text
from symbolic_jsq.jsq.model.classes import Classes
from symbolic_jsq.jsq.model.counts import in_runs
from symbolic_jsq.jsq.model.parameters import Parameters
from symbolic_jsq.notation.numerals import parameter_text


def parameters_json(parameters: Parameters, decimal: bool = True) -> dict[str, Any]:
    return parameters.map(lambda value: parameter_text(value, decimal))._asdict()


def brief_parameters(parameters: Parameters, decimal: bool = True) -> dict[str, Any]:
    """With ``counts``, if many queues are alike."""
    entries, counts = in_runs(parameters)
    return parameters_json(entries, decimal) | ({"counts": counts} if counts else {})


def parameters_text(parameters: Parameters, decimal: bool = True, with_lam: bool = True) -> str:
    """``lam = 4, mu = (4.5, 3, 5), ...``."""
    lam, *lists = brief_parameters(parameters, decimal).items()
    parts = [f"{name} = ({', '.join(map(str, values))})" for name, values in lists]
    return ", ".join([f"lam = {lam[1]}", *parts] if with_lam else parts)


def classes_notes(classes: Classes) -> list[str]:
    """A sentence, unless every queue is shown."""
    groups = [queues_text(members) for members in classes.members if len(members) > 1]
    return [f"Identical queues are reported once, as the first of them: {'; '.join(groups)}."] if groups else []


def alone(parameters: Parameters, name: str) -> str:
    """Where a list is shown by classes, a parameter like mu_2 could be taken for the second class's."""
    return f" (of queue {name.partition('_')[2]} alone)" if "_" in name and in_runs(parameters)[1] else ""
