"""A closed form as a Python module that needs only mpmath."""

from collections.abc import Iterator
from typing import Any

import sympy

from symbolic_jsq.chain.notation import ETA, number
from symbolic_jsq.formulas.formula import Formula
from symbolic_jsq.output.expressions import Power, TextPrinter
from symbolic_jsq.output.line_breaks import break_lines
from symbolic_jsq.output.serial import parameters_text

# Our names start with an underscore, which users' symbols cannot.
_ROOT = '''
def _root(_coefficients):
    """The polynomial's only root in (0, 1), lowest power first. It has one just when the system is stable."""
    if _coefficients[0] * _mp.fsum(_coefficients) >= 0:
        raise ValueError("The system is unstable at these parameters.")
    # The reciprocal is the largest root of the reversed polynomial, so Newton's method descends to it.
    _x = abs(_coefficients[1] / _coefficients[0]) + len(_coefficients)
    while True:
        _value, _slope = _mp.polyval(_coefficients, _x, derivative=True)
        _next = _x - _value / _slope
        if not _next < _x:
            return 1 / _x
        _x = _next
'''
_SETTLED = '''
def _settled(_function, *_arguments):
    """The values at the current precision, found with guard digits until more of them change nothing."""
    _bits, _values = _mp.mp.prec, None
    for _guard in (64, 256, 1024, 4096, 16384):
        with _mp.workprec(2 * _bits + _guard):
            _before, _values = _values, _function(*map(_mp.mpmathify, _arguments))
        if _before is not None:
            _agree = [abs(_a - _b) <= _mp.eps * abs(_a) for _a, _b in zip(_values, _before)]
            if all(_agree):
                break
    # A value that only shrinks as the precision grows is rounding noise around 0.
    if any(not _ok and abs(_a) > _mp.ldexp(1, -8192) for _a, _ok in zip(_values, _agree)):
        raise ArithmeticError("The formula does not settle at these parameters.")
    return [+_mp.mpmathify(_a if _ok else 0) for _a, _ok in zip(_values, _agree)]
'''
_LINE = 100


class PythonPrinter(TextPrinter):
    def quotient(self, number: Any, above: list[Power], below: list[Power]) -> str:
        if number.q != 1 and not above and not below:  # two ints would divide to a float
            return f"_mp.mpf({self.integer(number.p)})/{self.integer(number.q)}"
        return super().quotient(number, above, below)

    def integer(self, value: int) -> str:
        return str(value) if value.bit_length() < 10_000 else hex(value)  # Python refuses long decimal literals

    def function(self, name: str, argument: str) -> str:
        call = f"_mp.{'fabs' if name == 'Abs' else name}({argument})"
        return f"_mp.re({call})" if name == "cos" else call

    def power(self, base: str, exponent: str) -> str:
        return super().power(f"_mp.mpf({base})" if base.isdigit() else base, exponent)


def python_module(formula: Formula) -> str:
    arguments = ", ".join(symbol.name for symbol in formula.arguments)
    values = [_Code(f"_v[{index}]") for index in range(len(formula.results))]
    result = "_v[0] < 0" if formula.measure == "stability" else repr(formula.shaped(values))
    sections = [
        f'"""The closed form of {formula.measure} in the Join the Shortest Queue, Serve the Longest Queue model.\n\n'
        f'{parameters_text(formula.parameters, decimal=False)}\n"""\n\nimport mpmath as _mp\n\n_Invalid = ValueError',
        f"def {formula.measure}({arguments}):\n"
        f'    """At mpmath\'s current precision. Give decimals as text, like "4.2", to have them taken exactly."""\n'
        f"    _v = _settled({', '.join(filter(None, ['_formula', arguments]))})\n    return {result}",
        "\n".join([f"def _formula({arguments}):", *(f"    {line}" for line in _body(formula))]),
        *([] if formula.polynomial is None else [_ROOT.strip()]),
        _SETTLED.strip(),
    ]
    return "\n\n\n".join(sections) + "\n"


def _body(formula: Formula) -> Iterator[str]:
    printer, parameters = PythonPrinter(), formula.parameters.map(number)
    rates = [value for value in dict.fromkeys((parameters.lam, *parameters.mu, *parameters.q)) if value.free_symbols]
    if rates:
        yield f"if not ({' and '.join(f'{printer.line(rate)} > 0' for rate in rates)}):"
        yield '    raise _Invalid("The rates and the weights q must be positive.")'
    if any(share.free_symbols for share in parameters.p):
        yield f"_p = [{', '.join(map(printer.line, parameters.p))}]"
        yield "if _mp.fabs(_mp.fsum(_p) - 1) > 1e-12 or [_s for _s in _p if _s < 0] or _p.count(0) > 1:"
        yield '    raise _Invalid("The p_i must be probabilities that sum to 1, and at most one may be 0.")'

    def root(target: str) -> Iterator[str]:
        by_power = sympy.collect(formula.polynomial, ETA, evaluate=False)
        degree = max(sympy.degree(power, ETA) for power in by_power)
        yield f"{target}_root(["
        for power in range(degree + 1):
            yield from (f"    {line}" for line in _statement("_mp.mpf(", by_power.get(ETA**power, 0), "),"))
        yield "])"

    for step in formula.steps:
        if step.symbol == ETA:
            yield from root("eta = " if step.is_root else "")
        if not step.is_root:
            wrapper = "_mp.mpf" if step.expression.is_Integer else ""
            yield from _statement(f"{step.symbol.name} = {wrapper}(", step.expression, ")")
    if formula.polynomial is not None and all(step.symbol != ETA for step in formula.steps):
        yield from root("")  # only to refuse an unstable system
    yield "return ["
    for result in formula.results.values():
        yield from (f"    {line}" for line in _statement("", result, ","))
    yield "]"


def _statement(before: str, expression: Any, after: str) -> list[str]:
    first, *rest = break_lines(PythonPrinter().marked(expression), _LINE - len(before), _LINE)
    if not rest and before.endswith("= ("):
        return [before[:-1] + first]
    lines = [before + first, *(f"    {line}" for line in rest)]
    return [*lines[:-1], lines[-1] + after]


class _Code(str):
    """Text that stands in a container's repr without quotes."""

    def __repr__(self) -> str:
        return str(self)
