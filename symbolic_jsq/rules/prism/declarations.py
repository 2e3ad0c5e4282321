"""Sorts a file's declarations by name, and refuses those that clash."""

from collections.abc import Mapping
from typing import NamedTuple

from lark import Token

from symbolic_jsq.rules.prism.grammar import ModelError, Node, place_of

_KEYWORDS = "true false module endmodule const formula label global init endinit rewards endrewards system endsystem"


class Module(NamedTuple):
    """The text of a module, and the names that a copy of it replaces."""

    name: str
    variables: list[Node]
    commands: list[Node]
    renaming: Mapping[str, Token]

    def renamed(self, name: str) -> str:
        return str(self.renaming.get(name, name))


class Declaration(NamedTuple):
    """A variable. A global one has no module."""

    node: Node
    module: Module | None


class Declarations:
    def __init__(self, tree: Node) -> None:
        self.constants: dict[str, Node] = {}
        self.formulas: dict[str, Node] = {}
        self.variables: dict[str, Declaration] = {}
        self.modules: dict[str, Module] = {}
        self._places: dict[str, Node] = {}
        items = tree.children

        def of(kind: str) -> list[Node]:
            return [item for item in items if item.data == kind]

        for item in of("constant"):
            self.constants[self._claimed(item.children[1])] = item
        for item in of("formula"):
            self.formulas[self._claimed(item.children[0])] = item.children[1]
        for item in of("shared"):
            self.variables[self._claimed(item.children[0].children[0])] = Declaration(item.children[0], None)
        written = {str(item.children[0]): item for item in of("module")}
        for item in (item for item in items if item.data in ("module", "renamed")):
            self._add_module(item, written)
        if not self.variables or not self.modules:
            raise ModelError(None, "the model needs a module and a variable: declare one, like n : int init 0;")
        self.observed = [item for item in items if item.data in ("label", "rewards")]
        self.initial, self.system = (_at_most_one(of(kind)) for kind in ("initial", "system"))

    def _add_module(self, item: Node, written: Mapping[str, Node]) -> None:
        name, *rest = item.children
        renaming: dict[str, Token] = {}
        if name in self.modules:
            raise ModelError(name, f"there is already a module {name}: rename one.")
        if item.data == "renamed":
            if rest[0] not in written:
                raise ModelError(rest[0], f"{rest[0]} is no module, or is itself a copy: name one that is written out.")
            for old, new in (pair.children for pair in rest[1:]):
                if renaming.setdefault(str(old), new) is not new:
                    raise ModelError(old, f"{old} is renamed twice: drop one.")
            rest = written[rest[0]].children[1:]
        variables, commands = ([part for part in rest if part.data == kind] for kind in ("variable", "command"))
        module = self.modules[str(name)] = Module(str(name), variables, commands, renaming)
        for variable in variables:
            own = variable.children[0]
            if item.data == "renamed" and own not in renaming:
                raise ModelError(name, f"the copy must rename the variable {own}: add {own}={own}_2.")
            self.variables[self._claimed(renaming.get(own, own))] = Declaration(variable, module)

    def _claimed(self, name: Token) -> str:
        if name in _KEYWORDS.split():
            raise ModelError(name, f"{name} is a keyword: choose another name.")
        if (earlier := self._places.setdefault(str(name), name)) is not name:
            raise ModelError(name, f"{name} is also declared at {place_of(earlier)}: rename one.")
        return str(name)


def _at_most_one(items: list[Node]) -> Node | None:
    if items[1:]:
        raise ModelError(items[1], f"there is already such a block at {place_of(items[0])}: merge them.")
    return items[0].children[0] if items else None
