"""The tree of a formula. Whether a name is a function, and what its scripts mean, is left to whoever knows it."""

from collections.abc import Iterator
from dataclasses import dataclass

from symbolic_jsq.manuscripts.tex.scanner import Place


class UnreadableError(Exception):
    """A statement is not wholly understood. The message names the token, or the cause."""


@dataclass(frozen=True)
class Number:
    """As printed, where a comma may mark thousands or decimals."""

    text: str
    is_cut: bool = False  # by dots


@dataclass(frozen=True)
class Name:
    base: str
    sub: tuple["Node", ...] = ()
    sup: "Node | None" = None
    primes: int = 0
    font: str = ""

    @property
    def letter(self) -> str:
        """The base, if nothing is attached to it."""
        return "" if self.sub or self.sup is not None or self.primes else self.base


@dataclass(frozen=True)
class Group:
    """``bracket`` is the opening one, if any. ``marks`` has what parts the items: commas and semicolons."""

    bracket: str
    items: tuple["Node", ...]
    marks: str = ""


@dataclass(frozen=True)
class Call:
    """A name before a bracket: a function and its argument, or else a product, where ``power`` is the bracket's."""

    name: Name
    argument: Group
    power: "Node | None" = None


@dataclass(frozen=True)
class Operation:
    operator: str
    operands: tuple["Node", ...]


@dataclass(frozen=True)
class Relation:
    signs: tuple[str, ...]
    sides: tuple["Node", ...]


@dataclass(frozen=True)
class Repeated:
    """A sum or a product over indices."""

    operator: str
    below: tuple["Node", ...]
    above: "Node | None"
    body: "Node"


@dataclass(frozen=True)
class Cases:
    """Values, each with its conditions. None stands for "otherwise"."""

    rows: tuple[tuple["Node", tuple["Node", ...] | None], ...]


@dataclass(frozen=True)
class Matrix:
    """``places`` has that of each row. Rows may end early."""

    rows: tuple[tuple["Node", ...], ...]
    places: tuple[Place, ...]
    is_bordered: bool = False


@dataclass(frozen=True)
class Text:
    """Words, dots, or a mark such as a star."""

    text: str


Node = Number | Name | Group | Call | Operation | Relation | Repeated | Cases | Matrix | Text
DOTS = Text("...")


def children(node: Node) -> tuple[Node, ...]:
    found: tuple[Node | None, ...] = ()
    match node:
        case Number():
            return ()
        case Name(_, sub, sup):
            found = (*sub, sup)
        case Call(name, argument, power):
            found = (*children(name), argument, power)
        case Group(_, items) | Operation(_, items) | Relation(_, items):
            found = items
        case Repeated(_, below, above, body):
            found = (*below, above, body)
        case Cases(rows):
            found = tuple(each for value, conditions in rows for each in (value, *(conditions or ())))
        case Matrix(rows):
            found = tuple(entry for row in rows for entry in row)
    return tuple(each for each in found if each is not None)


def walk(node: Node) -> Iterator[Node]:
    """A Call's own name comes only as part of it."""
    pending = [node]
    while pending:
        yield (current := pending.pop())
        pending += reversed(children(current))


def heads(node: Node) -> tuple[tuple[Name, Group | None], ...]:
    """Every name, with the bracket that follows it. Many ask for these, so the node keeps them."""
    found: tuple[tuple[Name, Group | None], ...] | None = vars(node).get("heads")
    if found is None:
        own = (
            ((node, None),)
            if isinstance(node, Name)
            else ((node.name, node.argument),)
            if isinstance(node, Call)
            else ()
        )
        found = vars(node)["heads"] = (*own, *(head for child in children(node) for head in heads(child)))
    return found


def letter_of(node: Node | None) -> str:
    return node.letter if isinstance(node, Name) else ""


def letters(node: Node) -> set[str]:
    return {name.letter for name, _ in heads(node)} - {""}


def unwrapped(node: Node) -> Node:
    """Without the round or square brackets around it."""
    while isinstance(node, Group) and len(node.items) == 1 and node.bracket in ("", "(", "["):
        node = node.items[0]
    return node
