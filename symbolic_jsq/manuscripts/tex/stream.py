"""The tokens that are still to be read, and the ways in which TeX takes arguments from them."""

import re
from collections.abc import Iterable, Iterator, Sequence
from math import inf

from symbolic_jsq.errors import InputError
from symbolic_jsq.manuscripts.tex.scanner import Place, Token

_STEPS, _STEPS_A_CHARACTER = 500_000, 12
_DIMENSION = re.compile(
    r"\s*=?[-+\s]*(?:[0-9.,]+\s*(?:true\s*)?(?:pt|em|ex|mm|cm|in|bp|mu|pc|sp|dd|fil+)|[0-9.,]*\s*\\[A-Za-z@]+)"
)
_GLUE = re.compile(rf"{_DIMENSION.pattern}(?:\s*(?:plus|minus){_DIMENSION.pattern}){{0,2}}")
_LONGEST_GLUE, _LONGEST_OPTION = 50, 400  # tokens


def is_dimension(text: str) -> bool:
    return _GLUE.fullmatch(text) is not None


class Stream:
    """Every token read is counted, so that the work stays in proportion to the size of the files."""

    def __init__(self, place: Place) -> None:
        self.place = place
        self._pending: list[Token] = []
        self._files: list[tuple[Iterator[Token], list[Token]]] = []
        self._steps = _STEPS

    def open(self, tokens: Iterator[Token], size: int) -> None:
        """Read a file before whatever is pending."""
        self._files.append((tokens, self._pending))
        self._pending, self._steps = [], self._steps + _STEPS_A_CHARACTER * size

    def close(self) -> None:
        """Leave the rest of the current file unread."""
        self._pending = self._files.pop()[1] if self._files else []

    @property
    def depth(self) -> int:
        return len(self._files)

    def next(self) -> Token | None:
        self.spend(1)
        while not self._pending:
            if not self._files:
                return None
            if (token := next(self._files[-1][0], None)) is not None:
                self.place = token.place
                return token
            self.close()
        return self._pending.pop()

    def spend(self, steps: int) -> None:
        self._steps -= steps
        if self._steps < 0:
            raise InputError(
                f"{self.place.file}, line {self.place.line}: a macro expands without end, or its argument is never "
                "closed: check its definition."
            )

    def push(self, tokens: Sequence[Token]) -> None:
        self.spend(len(tokens) // 4)
        self._pending += reversed(tokens)

    def insert(self, texts: Iterable[str], place: Place) -> None:
        self.push([Token(text, place) for text in texts])

    def visible(self) -> Token | None:
        while (token := self.next()) is not None and token.text == " ":
            pass
        return token

    def peek(self) -> str:
        """The next token but for spaces, which stay."""
        seen = []
        while (token := self.next()) is not None:
            seen.append(token)
            if token.text != " ":
                break
        self.push(seen)
        return "" if token is None else token.text

    def take(self, text: str) -> bool:
        return self.peek() == text and self.visible() is not None

    def argument(self) -> list[Token]:
        """One token, or what is between braces. Where there is none, nothing is taken."""
        token = self.visible()
        if token is not None and token.text == "{" and (found := self.until(["}"], strip=False)) is not None:
            return found
        if token is not None and token.text not in "{}":
            return [token]
        self.push([token] if token else [])
        return []

    def optional(self, opening: str = "[", closing: str = "]") -> list[Token] | None:
        if self.peek() != opening or (first := self.visible()) is None:
            return None
        found = self.until([closing], opening=opening, most=inf if opening == "{" else _LONGEST_OPTION)
        if found is None:
            self.push([first])
        return found

    def until(
        self, closing: Sequence[str], strip: bool = True, opening: str = "", most: float = inf
    ) -> list[Token] | None:
        """Up to these tokens, outside braces. If they never come, nothing is taken."""
        found: list[Token] = []
        depth = inner = 0
        while depth >= 0 and len(found) < most and (token := self.next()) is not None:
            found.append(token)
            if token.text == closing[-1] and depth == ("{" in closing) and _ends_with(found, closing):
                if inner == 0:
                    return _unbraced(found[: -len(closing)]) if strip else found[: -len(closing)]
                inner -= 1
            inner += depth == 0 and token.text == opening != "{"
            depth += (token.text == "{") - (token.text == "}")
        self.push(found)
        return None

    def glue(self) -> list[Token]:
        """A length as TeX's own commands take it, like ``2em plus 1fil``."""
        ahead = [token for _ in range(_LONGEST_GLUE) if (token := self.next()) is not None]
        match = _GLUE.match("".join(token.text + " " * (len(token.text) > 1) for token in ahead))
        count, left = 0, match.end() if match else 0
        while left > 0:
            count, left = count + 1, left - len(ahead[count].text) - (len(ahead[count].text) > 1)
        self.push(ahead[count:])
        return ahead[:count]


def _ends_with(tokens: Sequence[Token], texts: Sequence[str]) -> bool:
    return [token.text for token in tokens[-len(texts) :]] == list(texts)


def _unbraced(tokens: list[Token]) -> list[Token]:
    depth = 0
    for index, token in enumerate(tokens):
        depth += (token.text == "{") - (token.text == "}")
        if depth == 0:
            return tokens[1:-1] if index == len(tokens) - 1 > 0 else tokens
    return tokens
