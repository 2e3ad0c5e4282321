"""The commands that define others, and how long a definition lasts."""

import re
from collections.abc import Callable, Sequence

from symbolic_jsq.manuscripts.tex.macros import Macro, Parameter, pattern, signature, standard_macros, texts_of
from symbolic_jsq.manuscripts.tex.scanner import Verbatim, spelled
from symbolic_jsq.manuscripts.tex.stream import Stream

UNDECIDED, DECIDED = "\\undecided?", "\\decided?"  # around what may or may not be typeset
_HIDING = {"\\comment", "\\verbatim", "\\setbox", "\\iffalse"}


class MacroDefinitions:
    """``actions`` has a function for each defining command, which reads what follows it."""

    def __init__(self, stream: Stream, verbatim: Verbatim) -> None:
        self._stream, self._verbatim = stream, verbatim
        self.macros = dict(standard_macros())
        self.columns: dict[str, str] = {}
        self.is_undecided = self.is_global = False
        self._groups: list[dict[str, Macro | None]] = [{}]
        named: dict[str, Callable[[str], object]] = {
            "newcommand renewcommand providecommand DeclareRobustCommand newrobustcmd": self._command,
            "NewDocumentCommand RenewDocumentCommand DeclareDocumentCommand ProvideDocumentCommand": self._command,
            "NewExpandableDocumentCommand newunicodechar": self._command,
            "def gdef edef xdef": self._def,
            "let LetLtxMacro NewCommandCopy": self._let,
            "global": lambda _: setattr(self, "is_global", True),
            "newenvironment renewenvironment NewDocumentEnvironment RenewDocumentEnvironment": self._environment,
            "NewEnviron RenewEnviron": self._environment,
            "DeclareMathOperator": self._operator,
            "DeclarePairedDelimiter DeclarePairedDelimiterX DeclarePairedDelimiterXPP": self._delimiter,
            "newif newboolean provideboolean newtoggle providetoggle newbool": self._new_flag,
            "setboolean settoggle setbool toggletrue togglefalse booltrue boolfalse": self._set_flag,
            "newglossaryentry": self._glossary_entry,
            "newcolumntype": self._column,
            "lstnewenvironment DefineVerbatimEnvironment excludecomment excludeversion": self._hide,
            "includecomment": lambda _: verbatim.environments.discard(self._name()),
            "MakeShortVerb DefineShortVerb lstMakeShortInline": lambda _: verbatim.marks.add(self._name()[-1:]),
            "DeleteShortVerb UndefineShortVerb": lambda _: verbatim.marks.discard(self._name()[-1:]),
        }
        self.actions = {f"\\{name}": action for names, action in named.items() for name in names.split()}

    def open_group(self) -> None:
        self._groups.append({})

    def close_group(self) -> None:
        for name, macro in self._groups.pop().items() if len(self._groups) > 1 else ():
            self.macros.pop(name, None)
            self.macros.update({} if macro is None else {name: macro})

    def _define(self, name: str, parameters: Sequence[Parameter] | None, body: Sequence[str]) -> None:
        macro = Macro(tuple(parameters or ()), (name + "?",) if parameters is None else tuple(body))
        known = self.macros.get(name)
        if self.is_undecided and known not in (None, macro, standard_macros().get(name)):
            macro = macro._replace(body=(UNDECIDED, *macro.body, DECIDED))
        if not self.is_global:
            self._groups[-1].setdefault(name, known)
        self.macros[name], self.is_global = macro, False

    def _name(self) -> str:
        self._stream.take("*")
        return spelled(self._stream.argument())

    def _body(self) -> list[str]:
        return [token.text for token in self._stream.argument()]

    def _parameters(self, command: str) -> Sequence[Parameter] | None:
        if "Document" in command:
            return signature(" ".join(self._body()))
        count, default = spelled(self._stream.optional() or []), self._stream.optional()
        first = [] if default is None else [Parameter("optional", ("[", "]"), tuple(each.text for each in default))]
        return [*first, *[Parameter("argument")] * (int(count if re.fullmatch("[0-9]", count) else 0) - len(first))]

    def _command(self, command: str) -> None:
        name, parameters, body = self._name(), self._parameters(command), self._body()
        if not (command.lower().startswith("\\provide") and name in self.macros):
            self._define(name, parameters, body)

    def _def(self, command: str) -> None:
        name, texts = self._stream.visible(), []
        while (token := self._stream.next()) is not None and token.text not in "{}":
            texts.append(token.text)
        self._stream.push([token] if token else [])
        body = self._body()
        if command in ("\\edef", "\\xdef"):  # it keeps what its macros mean now
            plain = ((text, self.macros.get(text)) for text in body)
            body = [each for text, m in plain for each in (m.body if m and not m.parameters else [text])]
            self._stream.spend(len(body))
        self.is_global |= command in ("\\gdef", "\\xdef")
        self._define(name.text if name else "", list(pattern(texts)), body)

    def _let(self, _: str) -> None:
        name = spelled(self._stream.argument())
        self._stream.take("=")
        other = spelled(self._stream.argument())
        self._define(name, *self.macros.get(other, Macro((), ("\\noexpand", other))))

    def _environment(self, command: str) -> None:
        name, parameters, opening = self._name(), self._parameters(command), self._body()
        if not _HIDING.isdisjoint(opening):
            self._verbatim.environments.add(name)
        if parameters is not None and command.endswith("Environ"):  # which has its content as \BODY
            content = ("#", str(len(parameters) + 1))
            body = [each for text in opening for each in (content if text == "\\BODY" else [text])]
            whole = [*parameters, Parameter("until", texts_of(f"\\end{{{name}}}"))]
            self._define(f"\\begin{{{name}}}", whole, [*body, "\\endgroup"])
            return
        closing = self._body()
        if parameters is not None:
            self._define(f"\\begin{{{name}}}", parameters, opening)
            self._define(f"\\end{{{name}}}", (), closing)

    def _operator(self, _: str) -> None:
        self._define(self._name(), (), ["\\mathrm", "{", *self._body(), "}"])

    def _delimiter(self, command: str) -> None:
        name, is_plain, has_ends = self._name(), command.endswith("r"), command.endswith("XPP")
        count = 1 if is_plain else len(self._parameters(command) or ())
        before, left, right = self._body() if has_ends else [], self._body(), self._body()
        after, inner = self._body() if has_ends else [], ["#", "1"] if is_plain else self._body()
        moved = [str(int(t) + 2) if k and inner[k - 1] == "#" and t in "1234567" else t for k, t in enumerate(inner)]
        self._define(name, signature("s o" + " m" * count), [*before, *left, *moved, *right, *after])

    def _new_flag(self, command: str) -> None:
        name = self._name().removeprefix("\\if")
        self._define(f"\\if{name}", (), ("\\noexpand", "\\iffalse"))
        for value in ("true", "false"):
            self._define(f"\\{name}{value}", (), ("\\let", f"\\if{name}", *texts_of(f"\\if{value}")))

    def _set_flag(self, command: str) -> None:
        name = self._name()
        value = self._name().lower() if "set" in command else "true" if command.endswith("true") else "false"
        self._define(f"\\if{name}", (), ("\\noexpand", f"\\if{value}"))

    def _glossary_entry(self, _: str) -> None:
        key, depth, fields = self._name(), 0, [list[str]()]
        for text in self._body():
            depth += (text == "{") - (text == "}")
            fields += [[]] * (text == "," and not depth)
            fields[-1] += [text] * (depth > 0 or text not in (",", " "))
        for field in (each for each in fields if "".join(each[:5]) == "name="):
            self._define(f"\\gls@{key}", (), field[5:])

    def _column(self, command: str) -> None:
        name, _ = self._name(), self._parameters(command)
        self.columns[name] = "".join(self._body())

    def _hide(self, _: str) -> None:
        self._verbatim.environments.add(self._name())
