"""A formula as its reader sees it: letters, numbers and signs, with braces, sizes and colours gone."""

import re
import unicodedata
from collections.abc import Iterator, Sequence, Set
from itertools import groupby
from typing import NamedTuple

from symbolic_jsq import limits
from symbolic_jsq.errors import InputError
from symbolic_jsq.manuscripts import glyphs
from symbolic_jsq.manuscripts.tex.layout import (
    Cursor,
    Group,
    Mathematics,
    Node,
    PageReader,
    Words,
    source_of,
    split,
    text_of,
)
from symbolic_jsq.manuscripts.tex.scanner import Place, Token

WORDS = frozenset({"Var", "var", "Cov", "cov", "Cor", "cor", "Corr", "corr", "Pr", "Prob", "det", "min", "max", "eff"})
LINKING_WORD = re.compile(
    r"(?i)for|forall|all|if|iff|and|or|where|when|with|otherwise|else|so|as|by|of|in|is|to|then|at|on"
)
_STACKS = re.compile("aligned(?:at)?|split|l?gathered|multlined?|dmath|subarray|autobreak")
_BRACKETS = {"p": "()", "b": "[]", "B": "[]", "v": "||"}
_MATRIX = re.compile(r"([pbBv]?)(?:small|Nice|border)?(?:[mM]atrix|[aA]rray)|blockarray|IEEEeqnarraybox|tabular")
_CASES = re.compile(r"d?r?cases|(?:sub)?numcases")


class Atom(NamedTuple):
    """The kinds are letter, number, sign, relation, script, space, tab, row, words, label, aside and unknown, and
    fraction, binomial, root and block, which have ``parts``. A space's text is its width."""

    kind: str
    text: str
    place: Place
    parts: tuple[Sequence["Atom"], ...] = ()
    font: str = ""

    def is_sign(self, signs: str) -> bool:
        return self.kind == "sign" and self.text in list(signs)


def every_atom(atoms: Sequence[Atom]) -> Iterator[Atom]:
    for atom in atoms:
        yield atom
        for part in atom.parts:
            yield from every_atom(part)


class AtomReader:
    """``names`` are those of several letters that the model has."""

    def __init__(self, layout: PageReader, names: Set[str]) -> None:
        self._layout, self._names, self._depth = layout, WORDS | names, 0
        self._longest = max(map(len, self._names))

    def read(self, nodes: Sequence[Node], font: str = "") -> list[Atom]:
        return _with_numbers(self._with_names(self._flat(nodes, font)))

    def _flat(self, nodes: Sequence[Node], font: str) -> list[Atom]:
        atoms: list[Atom] = []
        cursor = Cursor(nodes)
        self._depth += 1
        for node in cursor:
            if self._depth > 2 * limits.NESTING:
                raise InputError(f"{node.place.file}, line {node.place.line}: {limits.TOO_DEEP}")
            if isinstance(node, Group) and node.name:
                atoms += self._environment(node)
            elif isinstance(node, Group):
                marks = {",": "{,}", "\\cdot": "." if atoms and atoms[-1].kind == "number" else None}  # of decimals
                mark = marks.get(source_of(node.children[:3]).strip())
                atoms += [Atom("sign", mark, node.place)] if mark else self._flat(node.children, font)
            elif node.text in ("\\over", "\\choose"):
                parts = _with_numbers(self._with_names(atoms)), self.read(cursor.rest(), font)
                atoms = [Atom("fraction" if node.text == "\\over" else "binomial", node.text, node.place, parts)]
                break
            elif node.text in ("\\rm", "\\it", "\\sf", "\\bf", "\\cal"):
                font = glyphs.FONTS[node.text]
            else:
                atoms += self._token(node, cursor, font)
        self._depth -= 1
        return atoms

    def _token(self, token: Token, cursor: Cursor, font: str) -> Sequence[Atom]:
        text, place = token
        for kind, table in (("sign", glyphs.SIGNS), ("relation", glyphs.RELATIONS), ("words", glyphs.CONNECTIVES)):
            if text in table:
                return [Atom(kind, table[text], place)]
        if text in glyphs.SPACES:
            return [Atom("space", str(glyphs.SPACES[text]), place)]
        if text in "0123456789":
            return [Atom("number", text, place, font=font)]
        if (name := glyphs.letter_name(text)) is not None:
            return [Atom("letter", name, place, font=font if len(name) == 1 or font != "word" else "")]
        if text in ("&", "\\row@"):
            return [Atom("tab" if text == "&" else "row", text, place)]
        if text in ("_", "^"):
            return [Atom("script", text, place, (self.read(_whole_argument(cursor), font),))]
        if len(text) == 1:
            return self._character(token, font)
        return self._command(token, cursor, font)

    def _character(self, token: Token, font: str) -> Sequence[Atom]:
        plain, style = unicodedata.normalize("NFKC", token.text), unicodedata.decomposition(token.text)
        if plain == token.text or "fraction" in style:
            return [Atom("unknown", token.text, token.place)]
        atoms = self._flat([Token(each, token.place) for each in plain], glyphs.font_of(token.text) or font)
        script = "_" if style.startswith("<sub>") else "^" if style.startswith("<super>") else ""
        return [Atom("script", script, token.place, (atoms,), "small")] if script else atoms

    def _command(self, token: Token, cursor: Cursor, font: str) -> Sequence[Atom]:
        text, place = token
        if text in glyphs.FONTS and font == "word":  # as the first letter of an operator may have
            return self._flat(_whole_argument(cursor), font if text == "\\mathbb" else glyphs.FONTS[text])
        if text in glyphs.FONTS:
            return [*self._flat(_whole_argument(cursor), glyphs.FONTS[text]), Atom("space", "0", place)]
        if text in glyphs.ACCENTS:
            first, *rest = self.read(_whole_argument(cursor), font) or [Atom("unknown", text, place)]
            if first.kind == "letter" and all(atom.kind == "script" for atom in rest):
                return [first._replace(text=first.text + glyphs.ACCENTS[text]), *rest]
            if text == "\\overline" and len(rest) > 1 and rest[0].is_sign(","):  # a range of whole numbers
                dots = Atom("sign", "...", place)
                return [Atom("sign", "{", place), first, rest[0], dots, *rest, Atom("sign", "}", place)]
            return [Atom("unknown", text, place, ([first, *rest],))]
        if text in ("\\frac", "\\binom"):
            parts = self.read(_whole_argument(cursor), font), self.read(_whole_argument(cursor), font)
            return [Atom("fraction" if text == "\\frac" else "binomial", text, place, parts)]
        if text == "\\sqrt" and cursor.optional() is None:
            return [Atom("root", text, place, (self.read(cursor.argument(), font),))]
        if text in ("\\left", "\\right"):
            return self._sized(token, cursor)
        if text in ("\\ensuremath", "\\substack"):
            return self._flat(cursor.argument(), font)
        if text == "\\text":
            return self._text(cursor.argument())
        if text in ("\\label@", "\\ref"):
            name = source_of(cursor.argument())
            return [Atom("label", name, place) if text == "\\label@" else Atom("words", f"⟦{name}⟧", place)]
        if text in ("\\tag@", "\\footnote@", "\\eqno", "\\leqno"):
            nodes = cursor.argument() if "@" in text else list(cursor)
            return [Atom("aside", text, place, (self.read([Token("\\text", place), Group("", list(nodes), place)]),))]
        if text == "\\underbrace":
            return self._braced(cursor, font)
        if text == "\\overset":
            return self._stacked(token, self.read(cursor.argument()), self.read(cursor.argument()))
        if text == "\\span@":
            return self._flat(cursor.skip("mm"), font)
        if text == "\\cite@":
            return [Atom("words", "[citation]", place)]
        arguments = []
        while text not in glyphs.STANDARD and isinstance(following := cursor.peek(), Group) and not following.name:
            arguments.append(self.read(cursor.argument()))
        return [Atom("unknown", text, place, tuple(arguments))]

    def _sized(self, token: Token, cursor: Cursor) -> Sequence[Atom]:
        """A delimiter is read as itself. One that is not seen matters only if a bar closes it."""
        if text_of(cursor.peek()) in ("<", ">"):
            return [Atom("sign", "⟨" if source_of(cursor.argument()) == "<" else "⟩", token.place)]
        if text_of(cursor.peek()) == ".":
            cursor.argument()
            return [Atom("space", "0", token.place, font="opening" if token.text == "\\left" else "")]
        return []

    def _braced(self, cursor: Cursor, font: str) -> Sequence[Atom]:
        atoms = self._flat(cursor.argument(), font)
        if isinstance(script := cursor.peek(), Token) and script.text in ("_", "^"):
            cursor.argument()
            atoms.append(Atom("aside", "\\underbrace", script.place, (self.read(_whole_argument(cursor)),)))
        return atoms

    def _stacked(self, token: Token, above: list[Atom], below: list[Atom]) -> Sequence[Atom]:
        """A reason over a relation changes nothing, but a question or a condition does."""
        note = "".join(atom.text for atom in above if atom.kind != "space")
        if re.fullmatch(r"\(?[0-9]+\*[0-9]+\)?", note):  # a matrix's size
            return below
        if [atom.kind for atom in below] != ["relation"] or "?" in note or any(a.kind == "relation" for a in above):
            return [Atom("unknown", token.text, token.place, (above, below))]
        return [below[0]._replace(text=":=")] if re.search(r"def|Delta|triangle", note) else below

    def _text(self, nodes: Sequence[Node]) -> Sequence[Atom]:
        atoms: list[Atom] = []
        for kind, passages in groupby(self._layout.passages(nodes), type):
            found = list(passages)
            for formula in (each for each in found if isinstance(each, Mathematics)):
                atoms += self._flat(formula.nodes, "")
            if kind is Words:
                words = [each for each in found if isinstance(each, Words)]
                atoms += self._words("".join(each.text for each in words), words[0].place)
            elif kind is not Mathematics and nodes:
                atoms.append(Atom("unknown", "\\text", nodes[0].place))
        return atoms

    def _words(self, text: str, place: Place) -> Sequence[Atom]:
        """Word processors put letters and signs in text too."""
        bare = re.sub(r"\\(?:arraycolsep|tabcolsep) ", "", text).strip()
        if not bare:
            return [Atom("space", str(6 * bool(text)), place)]
        if text in self._names and not LINKING_WORD.fullmatch(text):
            return [Atom("letter", text, place)]
        if re.search(r"[A-Za-z]{2}|[A-Za-z]\.|[\\⟦]|^\(.*\)$|[^\W\d_] +[^\W\d_]", bare) or not all(
            map(_is_glyph, bare)
        ):
            return [Atom("words", text, place)]
        return self._flat([Token(character, place) for character in bare], "")

    def _environment(self, group: Group) -> Sequence[Atom]:
        name, cursor, place = group.name.rstrip("*"), Cursor(group.children), group.place
        if _STACKS.fullmatch(name):
            cursor.skip("m" if name in ("alignedat", "subarray") else "")
            _skip_option(cursor)
            atoms = self._flat(cursor.rest(), "")
            return [each._replace(font="one") if each.kind == "row" and "mult" in name else each for each in atoms]
        if _CASES.fullmatch(name):
            left = self._flat(cursor.argument(), "") if "num" in name else []
            is_mixed = "num" in name or name != group.name  # the second column is text
            return [*left, Atom("block", "cases", place, (self._cells(cursor.rest(), is_mixed),))]
        if (match := _MATRIX.fullmatch(name)) is None:
            return [Atom("unknown", f"\\begin{{{group.name}}}", place, (self.read(group.children),))]
        _skip_option(cursor)
        cursor.skip("mo" if "Nice" in name and "Array" in name else "m" * ("atrix" not in name))
        nodes = [each for node in cursor.rest() for each in _unblocked(node)]
        has_borders = "border" in name or name == "blockarray" or "first-" in source_of(group.children[:40])
        block = Atom("block", "bordered" if has_borders else "array", place, (self.read(nodes),))
        brackets = [Atom("sign", sign, place) for sign in _BRACKETS.get(match[1], "")]
        return [*brackets[:1], block, *brackets[1:]]

    def _cells(self, nodes: Sequence[Node], is_mixed: bool) -> list[Atom]:
        if not is_mixed or not nodes:
            return self.read(nodes)
        wrapped, place = list[Node](), nodes[0].place
        for value, *words in (split(row, "&") for row in split(nodes, "\\row@")):
            text = Group("", [node for cell in words for node in cell], place)
            condition: list[Node] = [Token("&", place), Token("\\text", place), text]
            wrapped += [*value, *condition * bool(words), Token("\\row@", place)]
        return self.read(wrapped)

    def _with_names(self, atoms: list[Atom]) -> list[Atom]:
        """Letters in a row are one name if they are set as a word, or spell one that is known."""
        merged: list[Atom] = []
        for font, group in groupby(atoms, lambda a: a.font if a.kind == "letter" and len(a.text) == 1 else None):
            run = list(group)
            word = "".join(atom.text for atom in run)
            if font is None or len(run) == 1:
                merged += run
            elif (
                LINKING_WORD.fullmatch(word)
                and word not in self._names
                and (font == "word" or len(word) > 2 or word == "if")
            ):
                merged.append(Atom("words", word, run[0].place))
            elif font == "word" and not re.fullmatch("d[a-z]", word):
                merged.append(run[0]._replace(text=word))
            else:
                merged += self._known_names(run, word)
        return merged

    def _known_names(self, run: list[Atom], word: str) -> Iterator[Atom]:
        start = 0
        while start < len(run):
            ends = range(min(len(run), start + self._longest), start + 1, -1)
            end = next((end for end in ends if word[start:end] in self._names), start + 1)
            yield run[start]._replace(text=word[start:end])
            start = end


def _is_glyph(character: str) -> bool:
    known = (glyphs.SIGNS, glyphs.RELATIONS, glyphs.SPACES, "0123456789")
    return any(character in table for table in known) or glyphs.letter_name(character) is not None


def _whole_argument(cursor: Cursor) -> Sequence[Node]:
    r"""Also the argument of an argument, as in ``x_\mathrm{eff}``."""
    nodes = cursor.argument()
    takes_one = len(nodes) == 1 and text_of(nodes[0]) in (*glyphs.FONTS, *glyphs.ACCENTS, "\\text")
    if takes_one and nodes[0] is cursor.nodes[cursor.position - 1]:
        return [*nodes, Group("", list(cursor.argument()), nodes[0].place)]
    return nodes


def _skip_option(cursor: Cursor) -> None:
    """A bracket that opens an environment may also be mathematics."""
    start, option = cursor.position, cursor.optional()
    if option is not None and not re.fullmatch(r"[tbclr]|[a-z]{4}[-a-z =,.0-9\\{}]*", source_of(option)):
        cursor.position = start


def _unblocked(node: Node) -> Sequence[Node]:
    if isinstance(node, Group) and node.name == "block":
        cursor = Cursor(node.children)
        cursor.argument()
        return cursor.rest()
    return [node]


def _with_numbers(atoms: list[Atom]) -> list[Atom]:
    """Runs of digits become numbers, and pairs of signs one. Spaces of no width go."""
    merged: list[Atom] = []
    for atom in atoms:
        last = merged[-1] if merged else None
        if last is not None and last.kind == atom.kind == "space":
            merged[-1] = last._replace(text=str(int(last.text) + int(atom.text)), font=last.font or atom.font)
        elif last is not None and last.font == atom.font == "small" and last.text == atom.text:
            merged[-1] = last._replace(parts=(_with_numbers([*last.parts[0], *atom.parts[0]]),))
        else:
            merged.append(atom)
    shape = "".join(map(_shape, merged))
    found: list[Atom] = []
    for match in _COMPOUND.finditer(shape):
        first, text = (
            merged[match.start()],
            "".join(a.text for a in merged[slice(*match.span())] if _shape(a) not in " ~_brt"),
        )
        if match.lastgroup == "number":
            found.append(first._replace(kind="number", text=text.replace("{,}", ",")))
        elif match.lastgroup is not None:
            found.append(first._replace(kind=match.lastgroup, text={"\\not=": "!="}.get(text, text)[:3]))
        elif first.kind != "space" or first.text != "0" or first.font:
            is_spaced = first.text == "," and shape[match.end() : match.end() + 1] in " ~_"
            found.append(
                first._replace(text=first.text.strip("{}") or first.text, font="spaced" * is_spaced or first.font)
            )
    return found


# A number may have a comma or thin spaces in it, or go on in the next row after a backslash.
_COMPOUND = re.compile(
    r"(?P<sign>\.(?: ?\.){2,})"
    r"|(?P<number>(?:0(?: ?0| ?~000(?!0)|c0| ?b[ ~_]*r[ ~_t]*0)*(?:\. ?0(?: ?0|~0)*)?|\.0+)(?:e[-+]?0+)?)"
    r"|(?P<relation>: ?=|= ?:|[<>]=|n=|==)|."
)


def _shape(atom: Atom) -> str:
    """One character for each atom, so that a pattern can find the runs."""
    if atom.kind == "space":
        return " " if atom.text == "0" else "~" if int(atom.text) < glyphs.WIDE_SPACE else "_"
    if atom.kind == "number":
        return "0"
    if atom.kind in ("sign", "relation", "unknown") or atom[:2] == ("letter", "e"):
        return {"{,}": "c", "\\": "b", "\\not": "n", "e": "e"}.get(
            atom.text, atom.text if atom.text in list(".:=<>+-") else "x"
        )
    return {"row": "r", "tab": "t"}.get(atom.kind, "x")
