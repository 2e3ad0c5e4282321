"""Expands macros, follows files and drops dead branches. Nothing is run, and the work is bounded."""

import re
from collections.abc import Callable
from typing import NamedTuple

from symbolic_jsq import limits
from symbolic_jsq.errors import InputError, quoted
from symbolic_jsq.manuscripts.tex.conditionals import CHOICES, Conditions
from symbolic_jsq.manuscripts.tex.definitions import DECIDED, UNDECIDED, MacroDefinitions
from symbolic_jsq.manuscripts.tex.files import Folder, NotReadError
from symbolic_jsq.manuscripts.tex.scanner import Place, Token, Verbatim, scan, spelled
from symbolic_jsq.manuscripts.tex.stream import Stream, is_dimension

_DEEPEST_FILES = 20
_PACKAGE_END = "\\endpackage?"
_UNITS = {"em": 18, "ex": 8, "pt": 1.8, "mu": 1, "mm": 5, "cm": 50, "in": 130}  # in eighteenths of a quad


class Expanded(NamedTuple):
    r"""In ``tokens``, ``\begin{name}`` is one token. ``columns`` has the document's own types of column."""

    tokens: list[Token]
    columns: dict[str, str]
    unread: list[tuple[Place, str]]


def expand(source: str, name: str, folder: Folder) -> Expanded:
    return _Expander(folder, Place(name, 1)).run(source)


class _Expander:
    def __init__(self, folder: Folder, place: Place) -> None:
        self._folder, self._stream, self._verbatim = folder, Stream(place), Verbatim()
        self._definitions = MacroDefinitions(self._stream, self._verbatim)
        self._macros = self._definitions.macros
        self._conditions = Conditions(self._stream, self._macros, self._expanded)
        self._branches: list[bool] = []  # for each open conditional, whether it was decided
        self._undecided = self._nesting = 0
        self._has_acted = False
        self._unread: list[tuple[Place, str]] = []
        self._packages: set[str] = set()
        self._open_files: list[str] = [place.file]
        named: dict[str, Callable[[Token], None]] = {
            "begin end": self._environment,
            "else or fi": self._end_branch,
            "unless ifcase": self._conditional,
            "input include subfile subfileinclude import subimport inputfrom subinputfrom includefrom": self._include,
            "InputIfFileExists": self._include,
            "usepackage RequirePackage": self._package,
            "endinput": lambda _: self._stream.close(),
            "expandafter": self._expand_after,
            "csname": self._named_command,
            "only": self._overlay,
            "hspace mspace hskip kern mkern mskip hglue": self._space,
            "\\": self._row,
        }
        self._actions = {f"\\{name}": action for names, action in named.items() for name in names.split()}

    def run(self, source: str) -> Expanded:
        self._stream.open(scan(source, self._open_files[0], self._verbatim), len(source))
        tokens, in_packages = list[Token](), 0
        while (token := self._expanded()) is not None:
            text = token.text
            if text in ("{", "\\begingroup"):
                self._definitions.open_group()
            elif text in ("}", "\\endgroup"):
                self._definitions.close_group()
            if text == "$" and self._has_acted:  # so that what stood between two dollars still parts them
                tokens += [token._replace(text=" ")] * (spelled(tokens[-1:]) == "$")
            in_packages += (text == "\\usepackage?") - (text == _PACKAGE_END)
            if not in_packages and text not in (_PACKAGE_END, "\\begingroup", "\\endgroup"):
                tokens.append(token)
        return Expanded(tokens, self._definitions.columns, self._unread)

    def _expanded(self) -> Token | None:
        self._nesting, self._has_acted = self._nesting + 1, False
        if self._nesting > limits.NESTING:
            raise InputError(f"{self._stream.place.file}, line {self._stream.place.line}: {limits.TOO_DEEP}")
        while (token := self._stream.next()) is not None:
            if token.text == "\\noexpand":
                token = self._stream.next()
                if token is None or not self._act(token):
                    break
            elif not (self._replace(token) or (len(token.text) > 1 and self._act(token))):
                break
            self._has_acted = True
        self._nesting -= 1
        return token

    def _replace(self, token: Token) -> bool:
        if (macro := self._macros.get(token.text)) is not None:
            self._stream.push(macro.filled(token, macro.arguments(token, self._stream)))
        return macro is not None

    def _act(self, token: Token) -> bool:
        text = token.text
        if text in self._actions:
            self._actions[text](token)
        elif text in self._definitions.actions:
            self._definitions.is_undecided = self._undecided > 0
            self._definitions.actions[text](text)
        elif text in CHOICES:
            self._choose(token)
        elif self._conditions.opens(text):
            self._conditional(token)
        else:
            return False
        return True

    def _conditional(self, token: Token) -> None:
        if token.text == "\\ifcase":
            skips = self._conditions.number()
        else:
            name = (
                self._conditions.meaning(spelled(self._stream.argument())) if token.text == "\\unless" else token.text
            )
            truth = self._conditions.test(name)
            skips = None if truth is None else int(truth == (token.text == "\\unless"))
        self._branches.append(skips is not None)
        if skips is None:
            self._undecided += 1
            self._stream.insert([UNDECIDED], token.place)
        while skips and (end := self._skip(token.place)) != "\\else":
            if end != "\\or":
                self._branches.pop()
            skips = skips - 1 if end == "\\or" else 0

    def _end_branch(self, token: Token) -> None:
        if not self._branches:  # it ends a conditional that we did not know to be one
            self._stream.insert([token.text + "?"], token.place)
        elif self._branches[-1]:
            while token.text != "\\fi" and self._skip(token.place) in ("\\else", "\\or"):
                pass
            self._branches.pop()
        elif token.text == "\\fi":
            self._branches.pop()
            self._undecided -= 1
            self._stream.insert([DECIDED], token.place)

    def _skip(self, start: Place) -> str:
        """To the end of a dead branch."""
        depth = 0
        while (token := self._stream.next()) is not None:
            text = self._conditions.meaning(token.text) if len(token.text) > 1 else ""
            if depth == 0 and text in ("\\else", "\\or", "\\fi"):
                return text
            depth += self._conditions.opens(text) - (text == "\\fi")
        self._unread.append((start, "the conditional here is never closed, so the rest of the file is not read"))
        return ""

    def _choose(self, token: Token) -> None:
        name, stream = token.text, self._stream
        arguments = [stream.argument() for _ in range(CHOICES[name])]
        only = "" if not name.startswith("\\If") or name.endswith(("TF", "s")) else name[-1]
        first, second = (stream.argument() if only in ("", branch) else [] for branch in "TF")
        truth = self._conditions.choice(name, arguments)
        both = [token._replace(text=UNDECIDED), *first, *second, token._replace(text=DECIDED)]
        stream.push(both if truth is None else first if truth else second)

    def _environment(self, token: Token) -> None:
        name = spelled(self._stream.argument())
        if name == "document":  # of the main file, or of one that also compiles alone
            if token.text == "\\end":
                self._stream.close()
            return
        whole = token._replace(text=f"{token.text}{{{name}}}")
        is_end = token.text == "\\end"
        self._stream.insert(["\\endgroup"] * is_end, token.place)
        self._stream.push([whole])
        self._stream.insert(["\\begingroup"] * (not is_end), token.place)

    def _include(self, token: Token) -> None:
        stream = self._stream
        stream.take("*")
        if stream.peek() != "{":  # as in \input chapter
            written: list[Token] = []
            while (each := stream.visible() if not written else stream.next()) and re.fullmatch(r"[^\s}]", each.text):
                written.append(each)
            stream.push([token._replace(text="{"), *written, token._replace(text="}"), *([each] if each else [])])
        name = self._plain_argument()
        if "import" in token.text or "from" in token.text:
            name = f"{name.rstrip('/')}/{self._plain_argument()}" if name else self._plain_argument()
        try:
            self._open(*self._folder.read(name.strip('"'), ".tex", token.place.file))
        except NotReadError as error:
            self._unread.append((token.place, str(error)))

    def _package(self, token: Token) -> None:
        """Only one beside the manuscript is read, and only for its definitions."""
        self._stream.optional()
        for name in reversed([each.strip() for each in self._plain_argument().split(",")]):
            if name not in self._packages:
                self._packages.add(name)
                try:
                    content, file = self._folder.read(f"{name}.sty", "", token.place.file)
                except NotReadError:
                    continue
                self._stream.insert([_PACKAGE_END], token.place)
                self._stream.open(scan(content, file, self._verbatim), len(content))
                self._stream.insert(["\\usepackage?"], token.place)

    def _open(self, content: str, file: str) -> None:
        del self._open_files[self._stream.depth :]
        if file in self._open_files or self._stream.depth > _DEEPEST_FILES:
            raise NotReadError(f"{quoted(file)} includes itself, or is included too deep, so it is not read again")
        self._open_files.append(file)
        self._stream.open(scan(content + "\n", file, self._verbatim), len(content))

    def _plain_argument(self) -> str:
        """With its macros expanded."""
        self._stream.push([*self._stream.argument(), Token("\\endcsname", self._stream.place)])
        return self._until_end_of_name()

    def _until_end_of_name(self) -> str:
        tokens = []
        while (token := self._expanded()) is not None and token.text != "\\endcsname":
            tokens.append(token)
        return spelled(tokens)

    def _named_command(self, token: Token) -> None:
        self._stream.insert([f"\\{self._until_end_of_name()}"], token.place)

    def _expand_after(self, _: Token) -> None:
        first, second = self._stream.next(), self._stream.next()
        if second and (second.text == "\\expandafter" or not (self._replace(second) or self._act(second))):
            self._stream.push([second])
        self._stream.push([first] if first else [])

    def _overlay(self, token: Token) -> None:
        """What leaves a slide again may be replaced by what follows it."""
        slides, content = spelled(self._stream.optional("<", ">") or []), self._stream.argument()
        marks = [token._replace(text=mark) for mark in (UNDECIDED, DECIDED) if slides[-1:] not in "-"]
        self._stream.push([*marks[:1], *content, *marks[1:]])

    def _space(self, token: Token) -> None:
        self._stream.take("*")
        length = spelled(self._stream.argument() if "space" in token.text else self._stream.glue()).replace(" ", "")
        match = re.match(r"([0-9]{0,9}\.?[0-9]{1,9})([a-z]{2})", length)
        width = 0 if length.startswith("-") else float(match[1]) * _UNITS.get(match[2], 18) if match else 18
        self._stream.insert(["\\quad" if width >= 9 else "\\,"] * (width > 0), token.place)

    def _row(self, token: Token) -> None:
        self._stream.take("*")
        skip = self._stream.optional()
        if skip is not None and not is_dimension(spelled(skip)):
            self._stream.push([token._replace(text="["), *skip, token._replace(text="]")])
        self._stream.insert(["\\row@"], token.place)
