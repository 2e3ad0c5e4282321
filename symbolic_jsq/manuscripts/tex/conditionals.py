"""Which branch of a conditional is live. Where that needs typesetting, the answer is None, and both are read."""

import operator
import re
from collections.abc import Callable, Mapping

from symbolic_jsq.manuscripts.tex.macros import NO_VALUE, TRUE, Macro, standard_macros
from symbolic_jsq.manuscripts.tex.scanner import Token, spelled
from symbolic_jsq.manuscripts.tex.stream import Stream

_RELATIONS = {"<": operator.lt, "=": operator.eq, ">": operator.gt}
_COMPARISON = re.compile(r"\s*(-?[0-9]{1,9})\s*([<=>])\s*(-?[0-9]{1,9})\s*")
# These take their branches as arguments, after so many others.
CHOICES = {
    **dict.fromkeys(("\\ifthenelse", "\\iftoggle", "\\ifbool", "\\ifdef", "\\ifundef", "\\@ifundefined"), 1),
    **dict.fromkeys(("\\ifblank", "\\ifstrempty", "\\@ifnextchar", "\\@ifpackageloaded", "\\IfFileExists"), 1),
    **{f"\\If{test}{branches}": 1 for test in ("NoValue", "Value", "Boolean") for branches in ("TF", "T", "F")},
    "\\ifstrequal": 2,
    "\\@ifstar": 0,
}


class Conditions:
    """``expanded`` gives the next token that is no macro."""

    def __init__(self, stream: Stream, macros: Mapping[str, Macro], expanded: Callable[[], Token | None]) -> None:
        self._stream, self._macros, self._expanded = stream, macros, expanded

    def opens(self, text: str) -> bool:
        r"""Whether this token, which was just read, is closed by ``\fi``."""
        text = self.meaning(text)
        if not text.startswith("\\if") or text == "\\iff" or text in CHOICES or text in self._macros:
            return False
        return text in ("\\iftrue", "\\iffalse", "\\ifmmode") or self._stream.peek() != "{"

    def meaning(self, text: str) -> str:
        r"""What ``\let`` made of a name."""
        macro = self._macros.get(text)
        return macro.body[1] if macro is not None and macro.body[:1] == ("\\noexpand",) and macro.body[1:] else text

    def test(self, name: str) -> bool | None:
        stream = self._stream
        if name in ("\\if", "\\ifx"):
            first, second = (self._text(self._expanded() if name == "\\if" else stream.next()) for _ in range(2))
            if name == "\\if":
                return first == second or len(first) > 1 < len(second)
            return self._definition(first) == self._definition(second)
        if name == "\\ifdefined":
            return self._text(stream.next()) in self._macros
        if name == "\\ifnum":
            return _compared(f"{self.number()}{self._text(self._expanded())}{self.number()}")
        return {"\\iftrue": True, "\\iffalse": False, "\\ifmmode": True}.get(name)

    def number(self) -> int | None:
        digits = ""
        while (token := self._expanded()) is not None and re.fullmatch("[-0-9]" if digits else "[-0-9 ]", token.text):
            digits += token.text.strip()
        self._stream.push([token] if token and token.text != " " else [])
        return int(digits) if re.fullmatch("-?[0-9]{1,9}", digits) else None

    def choice(self, name: str, arguments: list[list[Token]]) -> bool | None:
        """Of one of the CHOICES. The stream is just after its branches."""
        first = spelled(arguments[0]) if arguments else ""
        if name.startswith("\\If") and name != "\\IfFileExists":
            return first == TRUE if "Boolean" in name else (first == NO_VALUE) == ("NoValue" in name)
        if name == "\\ifthenelse":
            return self._sentence(arguments[0])
        if name in ("\\iftoggle", "\\ifbool"):
            return self._flag(first)
        if name == "\\@ifstar":
            return self._stream.take("*")
        return {
            "\\ifdef": first in self._macros,
            "\\ifundef": first not in self._macros,
            "\\@ifundefined": f"\\{first}" not in self._macros,
            "\\ifblank": not first,
            "\\ifstrempty": not first,
            "\\ifstrequal": first == spelled(arguments[-1]),
            "\\@ifnextchar": self._stream.peek() == first,
        }.get(name)

    def _sentence(self, tokens: list[Token]) -> bool | None:
        plain = (self._macros.get(token.text) for token in tokens)
        text = "".join("".join(m.body) if m and not m.parameters else t.text for t, m in zip(tokens, plain))
        if match := re.fullmatch(r"\s*\\boolean\{(\w+)\}\s*", text):
            return self._flag(match[1])
        if match := re.fullmatch(r"\s*\\(?:equal\{(.{0,200}?)\}|isempty)\{(.{0,200})\}\s*", text):
            return (match[1] or "") == match[2]
        return _compared(text)

    def _flag(self, name: str) -> bool | None:
        return {"\\iftrue": True, "\\iffalse": False}.get(self.meaning(f"\\if{name}"))

    def _definition(self, text: str) -> object:
        """Any two commands that are not defined are equal."""
        if text in ("\\empty", "\\@empty"):
            return Macro((), ())
        macro = self._macros.get(text)
        return text if len(text) == 1 or (macro and macro is standard_macros().get(text)) else macro

    @staticmethod
    def _text(token: Token | None) -> str:
        return "" if token is None else token.text


def _compared(text: str) -> bool | None:
    match = _COMPARISON.fullmatch(text)
    return None if match is None else bool(_RELATIONS[match[2]](int(match[1]), int(match[3])))
