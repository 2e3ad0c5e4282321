"""What a name stands for: an index, the author's own definition, or a parameter or a quantity of the model."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from symbolic_jsq.manuscripts.syntax import (
    Call,
    Group,
    Name,
    Node,
    Number,
    Operation,
    Relation,
    Text,
    UnreadableError,
    letter_of,
    unwrapped,
    walk,
)
from symbolic_jsq.verification.meaning.definitions import Definition
from symbolic_jsq.verification.meaning.evaluation import Found, Numbers, Result, Walker
from symbolic_jsq.verification.meaning.indices import IndexScope, Indices, Spelling, UnboundError
from symbolic_jsq.verification.meaning.moments import CHANCES, MOMENTS, Moments
from symbolic_jsq.verification.meaning.notation import run_together
from symbolic_jsq.verification.meaning.roots import root_value
from symbolic_jsq.verification.meaning.samples import MOST_LEVELS, Identity, Ones, product
from symbolic_jsq.verification.meaning.states import function_value, phase_of, state_value
from symbolic_jsq.verification.subject import FaultError

BLOCKS = ("A", "A_0", "A_1", "A_2", "B_0", "B_1", "B_2")
_DEEPEST = 12  # definitions within each other, before the inner ones are worked out first


class _TooDeepError(Exception):
    def __init__(self, definition: Definition, scope: IndexScope) -> None:
        self.definition, self.scope = definition, scope


class Evaluator(Walker):
    """``fixed`` has values for names, which come before any other meaning."""

    def __init__(self, indices: Indices, numbers: Numbers, fixed: Mapping[str, Result] | None = None) -> None:
        super().__init__(indices, numbers)
        self._fixed, self._known = fixed or {}, dict[Definition, Result]()
        self._notation, self._moments = indices.notation, Moments(self)

    def side(self, node: Node, scope: IndexScope) -> Result:
        """A long chain of definitions is worked out from its far end, so that it needs no deep recursion."""
        pending: dict[Definition, IndexScope] = {}
        self.steps = 0
        while True:
            try:
                if not pending:
                    return self.value(node, scope)
                self._defined(last := next(reversed(pending)), pending[last])
                if last not in self._known:
                    raise UnreadableError("its definitions are nested too deep")
                del pending[last]
            except _TooDeepError as error:
                if error.definition in pending:
                    raise UnreadableError(f"{error.definition.key} is defined in terms of itself") from None
                pending[error.definition] = error.scope._replace(depth=0)
            except RecursionError:
                raise UnreadableError("it is nested too deep") from None

    def named(self, name: Name, argument: Group | None, power: Node | None, scope: IndexScope) -> Result:
        value, takes_sup, takes_argument, takes_primes = self._found(name, argument, scope)
        if name.primes and not takes_primes:
            if not isinstance(value, np.ndarray):
                raise UnreadableError(f"the prime on {name.base} is not understood")
            value = value.T
        if name.sup is not None and not takes_sup:
            if isinstance(name.sup, Group) and not isinstance(unwrapped(name.sup), Operation):
                raise UnreadableError(f"the superscript in brackets on {name.base} may be a power or a label")
            value = self.raised(value, name.sup, scope)
        if argument is None:
            return value
        if takes_argument and power is not None and name.base == "E" and argument.bracket == "(":
            raise UnreadableError("E(X)^k may be a moment or a power of the mean: use square brackets")
        if not takes_argument and isinstance(unwrapped(argument), Number):
            raise UnreadableError(f"a number in brackets follows {name.base} with no sign between")
        factor = value if takes_argument else self.value(argument, scope)
        factor = factor if power is None else self.raised(factor, power, scope)
        return factor if takes_argument else product(value, factor)

    def is_function(self, call: Call, scope: IndexScope) -> bool:
        return self._found(call.name, call.argument, scope).takes_argument

    def _found(self, name: Name, argument: Group | None, scope: IndexScope) -> Found:
        """A superscript is first tried as part of the name."""
        state, function = self._notation.state(name, argument), self._notation.function(name, argument)
        has_mark = name.sup is not None and isinstance(unwrapped(name.sup), Name | Number | Text)
        if found := self._indicator(name, argument, scope):
            return found
        spellings = []
        if not (state or function) or name.base in self.indices.definitions.bases:
            spellings = [self.indices.spelling(name, scope, with_sup) for with_sup in (True, False)[not has_mark :]]
        for spelling in spellings:
            if found := self._given(spelling) or self._own(spelling, name, argument, scope) or self._measure(spelling):
                return found._replace(takes_sup=bool(spelling.mark))
        if state:
            return state_value(self, state, scope)
        if function:
            return function_value(self, function, name, argument, scope)
        if found := self._matrix(name, spellings[-1], argument, scope) or self._applied(name, argument, scope):
            return found
        raise self._refusal(name, spellings, argument)

    def _given(self, spelling: Spelling) -> Found | None:
        return Found(self._fixed[spelling.text]) if spelling.text in self._fixed else None

    def _own(self, spelling: Spelling, name: Name, argument: Group | None, scope: IndexScope) -> Found | None:
        """An index, an argument, a parameter, or a name that the author has defined."""
        text, numbers = spelling.text, self.numbers
        if text in scope.held or text in scope.bound:
            self.indices.reads += 1
            if isinstance(scope.bound.get(text), tuple):
                raise UnreadableError("it computes with a phase")
            return Found(scope.held[text] if text in scope.held else numbers.number(scope.bound[text]))
        if (parameter := self.subject.parameter_name(text)) is not None:
            return Found(numbers.parameter(parameter))
        if (found := self.indices.definition(spelling, scope)) and name.primes == found[0].head.primes:
            definition, bound = found
            given = () if argument is None or not definition.arguments else argument.items
            if argument is None or len(given) == len(definition.arguments):
                held = {letter: self.value(item, scope) for letter, item in zip(definition.arguments, given)}
                held = {k: v for k, v in held.items() if k not in self._notation.arguments or v != numbers.argument()}
                inner = IndexScope(
                    definition.position, {**scope.bound, **bound}, {**scope.held, **held}, scope.depth + 1
                )
                return Found(self._defined(definition, inner), False, bool(given), True)
        return Found(numbers.argument()) if text in self._notation.arguments else None

    def _defined(self, definition: Definition, scope: IndexScope) -> Result:
        is_shared = not scope.held and not any(definition.free)
        if is_shared and definition in self._known:
            return self._known[definition]
        if scope.depth > _DEEPEST:
            raise _TooDeepError(definition, scope)
        reads = self.indices.reads
        if definition.root is not None:
            value = root_value(definition.root, self.numbers.sample, Evaluator, self.indices)
        elif definition.body is None:
            raise UnreadableError(
                f"it uses {definition.head.base}, whose definition on line {definition.place.line} is not understood "
                f"({definition.problem})"
            )
        else:
            value = self.value(definition.body, scope)
        if is_shared and (reads == self.indices.reads or definition.root is not None):
            self._known[definition] = value
        return value

    def _measure(self, spelling: Spelling) -> Found | None:
        """The queue of an effective rate may stand above or below, and a bar makes a mean."""
        base, parts, mark = spelling
        name, plain = None, spelling._replace(mark="").text
        if "eff" in (*map(str, parts[:2] if "eff" in spelling.text else ()), mark[1:]):
            name = self.subject.measure_name("_".join([base, "eff", *re.findall("[0-9]+", spelling.text)]))
        elif not mark and base.endswith("bar"):
            name = self.subject.measure_name("mean", [plain.replace("bar", "", 1)])
        elif not mark:
            name = self.subject.measure_name(plain)
        is_free = any(isinstance(part, str) and part in [*"ijk"] for part in (*parts, mark[1:]))
        return None if name is None or is_free else Found(self.numbers.sample.measure(name))

    def _indicator(self, name: Name, argument: Group | None, scope: IndexScope) -> Found | None:
        if name.base not in ("1", "I", "chi", "delta"):
            return None
        inside = name.sub or (argument.items if argument else ())
        event = inside[0].items if len(inside) == 1 and isinstance(inside[0], Group) else inside
        pair = run_together(name.sub[0]) if len(name.sub) == 1 else name.sub
        if name.base == "delta" and len(pair) == 2 and "delta" not in self.indices.definitions.bases:
            event = (Relation(("=",), pair),)
        if not event or not all(isinstance(each, Relation) for each in event):
            return None
        return Found(self.numbers.number(int(self.indices.truth(Group("", event), scope))), takes_argument=not name.sub)

    def _applied(self, name: Name, argument: Group | None, scope: IndexScope) -> Found | None:
        if argument is None or name.sub:
            return None
        match name.base:
            case "min" | "max":
                value = self.numbers.number(self.indices.index(Call(Name(name.base), argument), scope))
            case "exp" | "log" | "ln":
                ball = self.numbers.sample.enclosed(self.value(argument, scope))
                value = ball.exp() if name.base == "exp" else ball.log()
            case "det":
                value = self._determinant(unwrapped(argument), scope)
            case base if base in CHANCES:
                value = self._moments.chance(argument, scope)
            case base if base in MOMENTS:
                value = self._moments.moment(MOMENTS[base], argument.items, scope)
            case _:
                return None
        return Found(value, takes_argument=True)

    def _determinant(self, node: Node, scope: IndexScope) -> Result:
        is_ours = self.subject.labels and not self.indices.definition(Spelling("A", (), ""), scope)
        match node:
            case Call(Name("A", sub, None, 0), Group("(", (at,)), None) if is_ours:
                label = self._notation.phase(sub) if sub else None
                column = None if label is None else phase_of(self, label, scope)
                if (column is None) == (not sub):
                    return self.numbers.sample.determinant(column, self.value(at, scope))
        raise UnreadableError("of determinants, only those of our A(z) and A_d(z) are understood")

    def _matrix(self, name: Name, spelling: Spelling, argument: Group | None, scope: IndexScope) -> Found | None:
        """The model's matrices and vectors, and the entries of the stationary vector of A."""
        base, parts, text, is_bold = name.base, spelling.parts, spelling.text, name.font == "bold"
        if not self.subject.labels:
            return None
        at = argument.items[0] if argument and len(argument.items) == 1 and argument.bracket == "(" else None
        if at and text in ("A", "G", "P") and (isinstance(at, Number) or letter_of(at) in self._notation.arguments):
            return Found(self.numbers.sample.system_part(text, self.value(at, scope)), takes_argument=True)
        if text in BLOCKS or text == "pi":
            return Found(self.numbers.sample.stationary if text == "pi" else self.numbers.sample.block(text))
        if text in ("R", "I") and self.numbers.sample:
            return Found(Identity() if text == "I" else self.numbers.sample.rate_matrix)
        if (base == "1" or text == "e" or (is_bold and base == "e")) and self.numbers.sample:
            return Found(Ones())
        if len(parts) == 1 and is_bold and base in ("P", "pi") and self.numbers.sample:
            level = self.indices.index(name.sub[0], scope)
            return (
                Found(self.numbers.sample.level_vector(level)) if type(level) is int and level < MOST_LEVELS else None
            )
        if self.subject.has_fixed_labels and base == "pi" and len(parts) == 1:
            return Found(self.value(Operation("entry", (replace(name, sub=(), sup=None), *name.sub)), scope))
        return None

    def _refusal(self, name: Name, spellings: Sequence[Spelling], argument: Group | None) -> Exception:
        subject, text = self.subject, spellings[-1].text
        scripts = [each for each in (*name.sub, name.sup, argument) if each is not None]
        sizes = {
            len(each.items)
            for script in scripts
            for each in walk(script)
            if isinstance(each, Group) and ";" in each.marks
        }
        if subject.has_fixed_labels and (others := sizes - {len(subject.labels[0])}):
            return UnreadableError(
                f"its phases are those of {min(others)} queues: verify it with --queues {min(others)}"
            )
        if name.base in ("G", *self._notation.probabilities - {"p"}) and scripts:
            return UnreadableError(f"{text} names no state of the model")
        free = [
            part
            for each in spellings
            for part in (*each.parts, each.mark[1:])
            if isinstance(part, str) and part in [*"ijklmn"]
        ]
        is_family = (
            any(subject.parameter_name(f"{name.base}{k}") for k in subject.numbering) or "eff" in spellings[0].text
        )
        if free and (is_family or name.base in ("gamma", "L", "D", "W", "Lbar", "Wbar")):
            return UnboundError(free[0], is_number=True)
        if name.letter or (not name.sub and len(name.base) == 1):
            return UnboundError(name.base)
        if misfit := subject.misfit(text):
            return FaultError(misfit)
        return UnreadableError(f"{text} is neither a parameter nor defined: say what it is with --notation")
