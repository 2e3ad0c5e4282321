"""The queues, as ``series`` and ``design`` take them."""

from functools import partial
from typing import TYPE_CHECKING, Any

from symbolic_jsq.jsq.curve import QueueCurve
from symbolic_jsq.jsq.measures.catalogue import each_class_once, shown_classes
from symbolic_jsq.jsq.model.parameters import Parameters
from symbolic_jsq.jsq.reports.parameters import classes_notes, parameters_json, parameters_text
from symbolic_jsq.reports.curves import CurveSubject
from symbolic_jsq.reports.document import Paragraph, Part
from symbolic_jsq.reports.series import OtherParameters

if TYPE_CHECKING:
    from symbolic_jsq.reports.steps import Merge


def queue_curve(parameters: Parameters, name: object) -> CurveSubject:
    curve = QueueCurve(parameters, name)
    classes = shown_classes(curve.classes)

    def parts() -> list[Part]:
        from symbolic_jsq.jsq.reports.statements import parameter_parts

        return [*parameter_parts(curve.symbolic), *map(Paragraph, classes_notes(classes))]

    def merge(indexed: frozenset[Any]) -> "Merge":
        from symbolic_jsq.jsq.formulas.families import merge_families

        return partial(merge_families, indexed=indexed, queues=parameters.queues)

    def is_symmetric() -> bool:
        stems = zip(("mu", "p", "q"), shown[1:])
        own = [[str(each).replace(f"{stem}_{i}", "") for i, each in enumerate(values, 1)] for stem, values in stems]
        others = (each for values in own for each in (*values, str(shown.lam)))
        return all(len(set(values)) == 1 for values in own) and not any("_" in each for each in others)

    shown = parameters if curve.name == "lam" else curve.symbolic  # which would load SymPy
    data = parameters_json(shown) | ({"lam": "lam"} if curve.name == "lam" else {})
    text = "\n".join([parameters_text(shown, with_lam=curve.name != "lam"), *classes_notes(classes)])
    return CurveSubject(
        curve, OtherParameters(data, text, parts, merge, is_symmetric, partial(each_class_once, classes))
    )
