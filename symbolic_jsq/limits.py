"""Every stated limit, in one place. docs/limits.md lists them for users."""

from numbers import Integral

from symbolic_jsq.errors import InputError, quoted

DIGITS = 100_000
NUMBER_DIGITS = 1_000  # of a parameter's numerator and of its denominator
NAME_LENGTH = 40
MOMENT_ORDER = 100
MOMENT_COUNT = 20_000  # joint moments in one report
LENGTH = 10**18
SERIES_ORDER = 50
SYMBOLIC_SERIES_ORDER = 10
SERIES_FIELD_DEGREE = 16  # of a stability limit, for exact coefficients there
POINTS = 10_000  # arguments of a distribution in one command
EXACT_POWER_BITS = 5_000_000  # size of an exact power of eta
WORKING_BITS = 1 << 22

QUEUES = 2_000
QUEUE_PHASES = 600_000  # by classes of identical queues, as are the next four
EXACT_PHASES = 448
SOJOURN_PHASES = 192
SERIES_PHASES = 192
LAPLACE_PHASES = 80
CRAMER_QUEUES = 4
MATRIX_GEOMETRIC_QUEUES = 6
SYSTEM_QUEUES = 4
VERIFY_QUEUES = 5
CHAIN_QUEUES = 16

STATES = 100_000  # that the search of a chain's boundary may visit
RECURRENT_STATES = 20_000  # of a boundary, or of a finite chain
PHASES = 2_000  # times the longest jump
CRAMER_DEGREE = 130  # the phases, times the longest jumps up and down together
EXACT_STATES = 1_500
FIELD_DEGREE = 40
WRITTEN_STATES = 500  # rows of a block in SymPy
FORMULA_PHASES = 40
FORMULA_STATES = 300  # whose probabilities a formula is derived from
FORMULA_SIZE = 20_000  # in symbols
MODEL_BYTES = 2_000_000

MANUSCRIPT_BYTES = 2_000_000
TABLE_BYTES = 100_000_000
SCENARIOS = 1_000_000
JOBS = 256
NESTING = 60  # of brackets and braces in an equation
TOO_DEEP = f"this is nested deeper than the limit of {NESTING}: check that every bracket and brace is closed."


def whole_number(name: str, value: object, lowest: int, highest: int) -> int:
    """``value`` as an int, or an error that states the range."""
    if isinstance(value, bool) or not isinstance(value, Integral) or not lowest <= int(value) <= highest:
        raise InputError(f"{name} must be a whole number from {lowest} to {highest:,}, not {quoted(value)}.")
    return int(value)


def require_queues(queues: int, most: int, work: str, remedy: str) -> None:
    """Refuse ``work`` beyond ``most`` queues, naming what would work."""
    if queues > most:
        raise InputError(f"{work} is limited to {most} queues, and this model has {queues}: {remedy}.")
