"""What a command is about: the built-in queues, or the chain that --model names. Both answer the same calls."""

from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, Protocol

from symbolic_jsq.cli.options import source
from symbolic_jsq.errors import InputError, quoted
from symbolic_jsq.measures.columns import Column

if TYPE_CHECKING:
    from symbolic_jsq.chain.instance import Instance
    from symbolic_jsq.measures.laws import Law
    from symbolic_jsq.reports.report import Report
    from symbolic_jsq.reports.steady import SteadyReport


class Subject(Protocol):
    @property
    def variables(self) -> int:
        """How many have moments."""

    def columns(self, names: Sequence[str]) -> list[Column]:
        """At least those that the names call for."""

    def measure_names(self, given: Sequence[str]) -> list[str]: ...

    def parameter_names(self, given: Sequence[str]) -> list[str]: ...

    def solved(self, digits: int | None, method: str, places: int | None = None) -> "SteadyReport[Any]": ...

    def laws(self, of: str, queue: int | None, exact: bool) -> "Callable[[Any], Sequence[Law]]":
        """Checks the request, and gives what makes the laws of a solved model."""

    def stability(self, constant: str | None, digits: int, by: Sequence[str]) -> "Report": ...


def subject(model: str | None, const: tuple[str, ...], given: Mapping[str, Any], needs_lam: bool = True) -> Subject:
    if (instance := chain(model, const, given)) is not None:
        from symbolic_jsq.reports.subject import ChainSubject

        if needs_lam:
            instance.require_numbers()
        return ChainSubject(instance)
    if given["mu"] is None:
        raise InputError("--mu is missing: give the service rates, like --mu 4.5,3,5, or a chain with --model.")
    if given["lam"] is None and needs_lam:
        raise InputError("--lam is missing: give the arrival rate, like --lam 4.")
    from symbolic_jsq.jsq.subject import QueueSubject

    return QueueSubject(**given)


def chain(model: str | None, const: tuple[str, ...], given: Mapping[str, object]) -> "Instance | None":
    """The chain that --model names, if it is given. ``given`` has the options for the built-in queues."""
    if model is None:
        if const:
            raise InputError("--const gives the constants of a chain: name one with --model.")
        return None
    if used := [name for name, value in given.items() if value is not None]:
        raise InputError(f"--{used[0]} is for the built-in queues: with --model, give values like --const lam=1,mu=2.")
    from symbolic_jsq.chain.instance import Instance
    from symbolic_jsq.rules.prism.library import model_text
    from symbolic_jsq.rules.prism.model import PrismFile

    values: dict[str, str] = {}
    for item in (item for text in const for item in text.split(",") if item.strip()):
        name, equals, value = (part.strip() for part in item.partition("="))
        if not equals or name in values:
            cause = "is given twice" if equals else "has no value"
            raise InputError(f"--const {quoted(name)} {cause}: write it like lam=1,mu=2.5, with a point for decimals.")
        values[name] = value
    return Instance(PrismFile(*model_text(source(model) or model))).replaced(values)
