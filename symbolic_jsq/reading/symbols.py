"""Reads a name, or a SymPy expression, given in place of a number."""

import keyword
import re
import unicodedata
from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import Any

from symbolic_jsq import limits
from symbolic_jsq.errors import InputError, quoted
from symbolic_jsq.reading.numbers import read_number

_NAME = re.compile(r"[A-Za-z][A-Za-z0-9]*(?:_[A-Za-z0-9]+)*")
_NOT_NUMBERS = frozenset({"nan", "inf", "infinity", "oo", "zoo"})
_RESERVED = {"z": "the PGFs' argument", "eta": "the tail's ratio", "n": "the level"}
_GREEK_LETTER = "GREEK SMALL LETTER "


def spelled_in_ascii(text: str) -> str:
    """``μ₁`` as ``mu1``, and both ``λ`` and ``lambda`` as ``lam``."""
    letters = (
        name.removeprefix(_GREEK_LETTER).lower() if name.startswith(_GREEK_LETTER) else letter
        for letter in unicodedata.normalize("NFKC", text.strip())
        for name in [unicodedata.name(letter, "")]
    )
    return re.sub(r"^lamb?da(?![A-Za-z])", "lam", "".join(letters))


def squeezed(header: str) -> str:
    r"""``Mu 1``, ``μ₁``, ``$\mu_{1}$`` and ``mu_1 (1/s)`` all as ``mu1``."""
    bare = re.sub(r"(?<=\S) +[(\[][^0-9][^()\[\]]*[)\]]$| *[(\[]1/[a-z]+[)\]]$", "", header.strip()[:200])
    return re.sub(r"[\s_$\\{}()\[\]^,.\u200b-]", "", spelled_in_ascii(bare.lower().strip("$\\ ")))


def looks_like_name(text: str) -> bool:
    """Whether the text is meant as a symbol rather than as a number."""
    return text.strip()[:1].isalpha() and text.strip().lower() not in _NOT_NUMBERS


def read_symbol(parameter: str, text: str) -> Any:
    """The SymPy symbol of that name."""
    name = spelled_in_ascii(text[: 10 * limits.NAME_LENGTH])
    _check_name(parameter, name)
    import sympy

    return sympy.Symbol(name)


def read_expression(parameter: str, expression: Any, known: Mapping[str, Fraction]) -> Any:
    """A SymPy symbol, or a ratio of polynomials in symbols, with the numbers in ``known`` put in."""
    import sympy

    exact = {each: sympy.Rational(read_number(parameter, each)) for each in expression.atoms(sympy.Float)}
    expression, replacements = expression.xreplace(exact), {}
    for node in sympy.preorder_traversal(expression):
        if node.is_Symbol:
            _check_name(parameter, name := spelled_in_ascii(node.name))
            if name in known or name != node.name:
                replacements[node] = sympy.S.One * known[name] if name in known else sympy.Symbol(name)
        elif not (node.is_Add or node.is_Mul or node.is_Rational or (node.is_Pow and node.exp.is_Integer)):
            raise InputError(f"{parameter} contains {quoted(node)}: build it from symbols and numbers with + - * /.")
    return expression.xreplace(replacements)


def is_zero(value: Any) -> bool:
    """Of a Fraction, or of a ratio of polynomials however it is written."""
    return bool(value == 0 if type(value) is Fraction else value.cancel() == 0)


def names_in(value: Any) -> set[str]:
    """The names of the symbols in a parameter or a list of them, as it was given."""
    if isinstance(value, str):
        return {spelled_in_ascii(word) for word in re.findall(r"(?<![\w.])[^\W\d_]\w*", value[:100_000])}
    if isinstance(value, list | tuple):
        return set().union(*map(names_in, value))
    return {spelled_in_ascii(symbol.name) for symbol in getattr(value, "free_symbols", ())}


def require_distinct(symbols: Iterable[Any]) -> None:
    """Refuse two symbols that would print alike, such as ``mu1`` and ``mu_1``."""
    seen: dict[str, Any] = {}
    for symbol in symbols:
        twin = seen.setdefault(symbol.name.replace("_", ""), symbol)
        if twin != symbol:
            raise InputError(f"The symbols {twin} and {symbol} differ but would print alike: rename one.")


def _check_name(parameter: str, name: str) -> None:
    if not _NAME.fullmatch(name) or len(name) > limits.NAME_LENGTH:
        raise InputError(
            f"{parameter} is {quoted(name)}, which is neither a number nor a name: write a number like 4.2 "
            f"or 1/3, or a name like mu_1 of at most {limits.NAME_LENGTH} letters, digits and underscores."
        )
    if name in _RESERVED or keyword.iskeyword(name):
        meaning = _RESERVED.get(name, "Python")
        raise InputError(f"{parameter} is named {name}, which is reserved for {meaning}: choose another name.")


def callers_symbols(*values: Any) -> dict[str, Any]:
    """The SymPy symbols in some parameters as they were given, by the names under which they are read."""
    found: dict[str, Any] = {}
    for value in values:
        if type(value) in (int, float, Fraction):
            continue
        if hasattr(value, "free_symbols"):
            found |= {spelled_in_ascii(symbol.name): symbol for symbol in value.free_symbols}
        elif isinstance(value, list | tuple) or getattr(value, "ndim", 0) > 0:
            found |= callers_symbols(*value)
    return found


def with_callers(value: Any, callers: Mapping[str, Any]) -> Any:
    """A number or a SymPy object, with the caller's own symbols in place of ours."""
    own = {each: callers[each.name] for each in getattr(value, "free_symbols", ()) if each.name in callers}
    return value.xreplace(own) if own else value
