"""The parameters of one model, and the checks that make them a valid model."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import Any, NamedTuple

from symbolic_jsq import limits
from symbolic_jsq.errors import InputError, quoted
from symbolic_jsq.jsq.model.classes import Classes, classes_of
from symbolic_jsq.reading import symbols
from symbolic_jsq.reading.numbers import exact_text, is_binary_float
from symbolic_jsq.reading.values import is_list, read_value, split_list

# A Fraction or, untyped, a SymPy expression. What is computed from parameters is a `Value`.
Given = Any


class Parameters(NamedTuple):
    """The arrival rate, the service rates, and the arrivals' and the server's tie-break weights."""

    lam: Given
    mu: tuple[Given, ...]
    p: tuple[Given, ...]
    q: tuple[Given, ...]

    @property
    def queues(self) -> int:
        return len(self.mu)

    @property
    def symbols(self) -> tuple[Any, ...]:
        """The SymPy symbols, in the order in which they first appear."""
        found = (sorted(getattr(value, "free_symbols", ()), key=str) for _, value in self.named())
        return tuple(dict.fromkeys(symbol for group in found for symbol in group))

    @property
    def is_numeric(self) -> bool:
        return all(type(value) is Fraction for value in (self.lam, *self.mu, *self.p, *self.q))

    @property
    def has_equal_rates(self) -> bool:
        return len(set(self.mu)) == 1

    @property
    def classes(self) -> Classes:
        """With two queues the server never has a choice, so q plays no part."""
        columns = self[1:3] if self.queues == 2 else self[1:]
        # A Fraction is slow to hash.
        return classes_of(
            zip(*([x.as_integer_ratio() if type(x) is Fraction else x for x in each] for each in columns))
        )

    def of_classes(self, classes: Classes) -> "Parameters":
        """With only the first queue of each class."""
        firsts = classes.firsts
        if len(firsts) == self.queues:
            return self
        return Parameters(self.lam, *(tuple(values[first] for first in firsts) for values in self[1:]))

    def named(self) -> Iterator[tuple[str, Given]]:
        """``lam``, ``mu_1``, ..., ``q_N``, each with its value."""
        yield "lam", self.lam
        for stem, values in (("mu", self.mu), ("p", self.p), ("q", self.q)):
            for queue, value in enumerate(values, 1):
                yield f"{stem}_{queue}", value

    def map(self, convert: Callable[[Given], object]) -> "Parameters":
        """The same parameters in another number type."""
        return Parameters(convert(self.lam), *(tuple(map(convert, values)) for values in self[1:]))

    def require_numbers(self, work: str) -> None:
        """Refuse a symbol where ``work`` needs a number."""
        if not self.is_numeric:
            name, value = next(item for item in self.named() if type(item[1]) is not Fraction)
            raise InputError(
                f"{name} is the symbol {quoted(value)}, but {work} needs a number: "
                "give one, or ask for a formula instead."
            )


def read_parameters(lam: Any, mu: Any, p: Any = None, q: Any = None) -> Parameters:
    """Validated parameters from text or Python values. ``p`` and ``q`` default to uniform."""
    arrival_rate = read_positive("lam", lam)
    rates = split_list("mu", mu)
    queues = len(rates)
    if queues < 2:
        raise InputError(
            f"mu lists {queues} of the 2 or more service rates needed: write it like 4.5,3,5, "
            "or give the number of equal queues, as in --mu 5 --queues 3."
        )
    parameters = Parameters(
        arrival_rate,
        _read_positives("mu", rates),
        (Fraction(1, queues),) * queues if p is None else _read_p(p, queues),
        (Fraction(1),) * queues if q is None else _read_positives("q", _one_per_queue("q", q, queues)),
    )
    if not parameters.is_numeric:
        symbols.require_distinct(parameters.symbols)
    return parameters


def symbolic_parameters(queues: int) -> Parameters:
    """The general model in ``lam``, ``mu_i``, ``p_i`` and ``q_i``."""
    count = limits.whole_number("queues", queues, 2, limits.QUEUES)
    return read_parameters("lam", *([f"{stem}_{i + 1}" for i in range(count)] for stem in ("mu", "p", "q")))


def completed_parameters(lam: Any, mu: Any, p: Any, q: Any, queues: int | None) -> Parameters:
    """The general model's symbols fill in what is missing, but ``p`` and ``q`` are uniform once ``mu`` is given."""
    lam = "lam" if lam is None else lam
    if mu is None:
        lengths = [len(split_list(name, values)) for name, values in (("p", p), ("q", q)) if values is not None]
        general = symbolic_parameters(next(iter(lengths), 3) if queues is None else queues)
        return read_parameters(lam, general.mu, general.p if p is None else p, general.q if q is None else q)
    return read_parameters(lam, repeated_rate(mu, queues), p, q)


def read_positive(name: str, value: Any) -> Given:
    """One symbol, or one number above zero."""
    result = read_value(name, value)
    if result.numerator <= 0 if type(result) is Fraction else result.is_positive is False:
        raise InputError(f"{name} must be positive, but it is {quoted(value)}: give a number above 0.")
    return result


def repeated_rate(mu: Any, queues: int | None) -> Any:
    """With a number of queues, a single rate stands for that many equal ones."""
    if queues is None or mu is None:
        return mu
    rates = split_list("mu", mu) if is_list(mu) else [mu]
    count = limits.whole_number("queues", queues, 2, limits.QUEUES)
    if len(rates) not in (1, count):
        raise InputError(f"queues is {count} but mu has length {len(rates)}: drop one of the two.")
    return rates * (count // len(rates))


def _read_positives(stem: str, items: list[Any]) -> tuple[Given, ...]:
    return tuple(read_positive(f"{stem}_{queue}", item) for queue, item in enumerate(items, 1))


def _one_per_queue(name: str, values: Any, queues: int) -> list[Any]:
    items = split_list(name, values)
    if len(items) != queues:
        raise InputError(f"{name} has length {len(items)} but mu has length {queues}: give one value a queue.")
    return items


def _read_p(given: Any, queues: int) -> tuple[Given, ...]:
    items = _one_per_queue("p", given, queues)
    p = tuple(read_value(f"p_{queue}", item) for queue, item in enumerate(items, 1))
    for queue, value in enumerate(p, 1):
        if value < 0 if type(value) is Fraction else value.is_negative:
            raise InputError(f"p_{queue} is {quoted(items[queue - 1])}, below 0: give a probability.")
    if p.count(0) > 1:
        raise InputError(
            "p has more than one zero, so a tie between those queues has no rule: make all but one positive."
        )
    total: Given = sum(p)
    is_ratio = isinstance(given, str) and ":" in given
    if type(total) is not Fraction and not total.is_number:
        if not is_ratio and sum(value for value in p if type(value) is Fraction) >= 1 and _all_plain(p):
            raise InputError("The numbers in p already sum to 1 or more, leaving nothing for its symbols: lower them.")
        return tuple(value / total for value in p) if is_ratio else p
    if total == 1:
        return p
    if is_ratio or abs(total - 1) <= sum(map(_rounding_error, items)):
        return tuple(value / total for value in p)
    raise InputError(
        f"p must sum to 1, but it sums to {exact_text(total)}: correct it, or give weights in the ratio form, "
        f"--p {':'.join(['1'] * (queues - 1) + ['2'])}."
    )


def _all_plain(values: tuple[Given, ...]) -> bool:
    return all(type(value) is Fraction or value.is_Symbol for value in values)


def _rounding_error(item: Any) -> float:
    """How far binary rounding may have moved a probability."""
    if not is_binary_float(item):
        return 0.0
    return 2.0**-22 if getattr(item, "itemsize", 8) < 8 else 2.0**-50
