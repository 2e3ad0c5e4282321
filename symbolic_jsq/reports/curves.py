"""Answers ``series`` and ``design`` for any curve."""

from typing import Any, NamedTuple

from symbolic_jsq.chain.instance import Instance
from symbolic_jsq.curves.chains import ChainCurve
from symbolic_jsq.curves.curve import Curve
from symbolic_jsq.curves.design import design
from symbolic_jsq.curves.expansion import checked_order, numeric_expansion, read_place
from symbolic_jsq.measures.evaluation import checked_digits
from symbolic_jsq.reports import constants
from symbolic_jsq.reports.design import DesignReport
from symbolic_jsq.reports.series import OtherParameters, SeriesReport


class CurveSubject(NamedTuple):
    curve: Curve
    setting: OtherParameters

    def series(self, measure: str, at: Any, order: int, digits: int, exact: bool) -> SeriesReport:
        curve, count = self.curve, checked_digits(digits)
        asked = curve, curve.columns(measure), read_place(at), checked_order(order)
        if curve.symbols or hasattr(asked[2], "free_symbols"):
            from symbolic_jsq.curves.symbolic import symbolic_expansion

            return SeriesReport(symbolic_expansion(*asked), self.setting)
        return SeriesReport(numeric_expansion(*asked, None if exact else count), self.setting)

    def design(self, target: Any, minimize: Any, maximize: Any, between: Any, digits: int) -> DesignReport:
        return DesignReport(design(self.curve, target, minimize, maximize, between, digits), self.setting)


def chain_curve(instance: Instance, name: object) -> CurveSubject:
    curve = ChainCurve(instance, name)
    rest = Instance(instance.description, {n: v for n, v in instance.given.items() if n != curve.name})
    data, text = constants.constants_data(rest, without=curve.name), constants.constants_text(rest, without=curve.name)
    return CurveSubject(curve, OtherParameters(data, text, lambda: constants.constant_parts(rest, curve.name)))
