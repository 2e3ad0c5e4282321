"""Checks a CSV file of claimed values, cell by cell."""

from collections.abc import Callable, Iterator, Sequence

from symbolic_jsq import progress
from symbolic_jsq.errors import ComputationError, InputError, UnstableError, quoted
from symbolic_jsq.notation.numerals import numeral_text
from symbolic_jsq.reading.sheet import Row, Sheet
from symbolic_jsq.reading.symbols import squeezed
from symbolic_jsq.verification.judging.figures import Printed
from symbolic_jsq.verification.report import Check, Verification
from symbolic_jsq.verification.subject import CheckedModel, FaultError

_VALUE_HEADERS = ("printed", "value", "claimed", "claim")


def claim_column(header: str) -> str | None:
    """``measure`` or ``printed``, of a table that has a row for each claim."""
    return "measure" if squeezed(header) == "measure" else "printed" if squeezed(header) in _VALUE_HEADERS else None


def verify_sheet(table: Sheet, columns: Sequence[str], subject_of: Callable[[Row], CheckedModel]) -> Verification:
    """Either a row for each claim, under ``measure`` and ``printed``, or ``columns``, one for each measure."""
    is_long = {"measure", "printed"} <= table.known.keys()
    if not columns and not is_long:
        raise InputError(
            f"{table.text.name} claims no values: add columns named like mean_length_1, or the columns measure and "
            "printed."
        )

    def claims(row: Row) -> Iterator[tuple[str, str]]:
        if is_long:
            yield row.cells[table.known["measure"]].strip(), table.number(row, "printed")
        yield from ((name, cell) for name in columns if (cell := table.number(row, name)))

    checks = []
    for row in table.rows():
        progress.announce(f"checking line {row.line}")
        subject = subject_of(row)
        checks += [
            Check(name, row.line, *_judge(subject, name, cell)).within(table.text.name) for name, cell in claims(row)
        ]
    ignored = ", ".join(map(quoted, table.others.values()))
    return Verification(tuple(checks), notes=(f"Columns that are not checked: {ignored}.",) if ignored else ())


def _judge(subject: CheckedModel, header: str, cell: str) -> tuple[str, str]:
    try:
        measure = subject.column(header)
    except FaultError as error:
        return "unchecked", str(error)
    if measure is None:
        return "unchecked", f"{quoted(header)} is not a measure: name it as solve does in its CSV"
    if cell.lower() == "unstable":
        return ("wrong", "printed unstable, but the model is stable") if subject.is_stable else ("holds", "unstable")
    try:
        printed = Printed(cell)
    except InputError:
        return "unchecked", f"{quoted(cell)} is not a number"
    try:
        evaluation, question = subject.evaluation, subject.question(measure)
        verdict = evaluation.decide(lambda measures: printed.verdict(question(measures)))
        truth = evaluation.numerals(question, printed.digits, True)
    except UnstableError:
        return "wrong", f"printed {cell}, but the model is unstable and has no steady state"
    except (ComputationError, InputError) as error:
        return "unchecked", str(error)
    return verdict, f"printed {cell}, and the value is {numeral_text(truth)}"
