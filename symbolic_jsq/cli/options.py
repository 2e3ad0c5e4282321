"""Options that several commands share."""

import os
import sys
from collections.abc import Callable
from functools import wraps
from typing import TYPE_CHECKING, Any, BinaryIO

import click

from symbolic_jsq.cli.terminal import Output
from symbolic_jsq.errors import InputError
from symbolic_jsq.formats.typesetting import Typesetting
from symbolic_jsq.methods import METHODS

if TYPE_CHECKING:
    from symbolic_jsq.jsq.model.parameters import Parameters
    from symbolic_jsq.measures.places import Places

_SUFFIXES = {".json": "json", ".csv": "csv", ".tex": "latex", ".py": "python", ".wl": "mathematica"}
_ENDINGS = {".txt": "text"} | _SUFFIXES
_HINTS = {
    (".pdf", ".ps", ".eps", ".dvi"): "For a document, use --standalone -o FILE.tex, and run pdflatex on that.",
    (".xlsx", ".xlsm", ".xls", ".ods", ".numbers", ".tsv"): "Spreadsheets open CSV files.",
    (".png", ".svg", ".jpg", ".jpeg", ".gif", ".tif", ".tiff", ".webp"): "Figures are drawn by --plot.",
}
_FOREIGN_SUFFIXES = (
    *(end for ends in _HINTS for end in ends),
    *(".doc", ".docx", ".odt", ".rtf", ".pptx", ".html", ".htm", ".xml", ".yaml", ".yml", ".toml", ".ipynb", ".nb"),
    *(".parquet", ".feather", ".h5", ".mat", ".npy", ".npz", ".pkl", ".pickle", ".db", ".sqlite", ".zip", ".gz"),
)
Decorator = Callable[[Callable[..., Any]], Callable[..., Any]]


def _together(*decorators: Decorator) -> Decorator:
    def apply(command: Callable[..., Any]) -> Callable[..., Any]:
        for decorator in reversed(decorators):
            command = decorator(command)
        return command

    return apply


parameters = _together(
    click.option("--lam", "--lambda", "lam", metavar="RATE", help="Arrival rate. Exact, like 4.2, 1/3 or 5e-5."),
    click.option("--mu", metavar="RATES", help="Service rates, one a queue, like 4.5,3,5."),
    click.option("--p", metavar="SHARES", help="Arrivals' tie-break: 0.2,0.3,0.5 or 1:1:2.  [default: uniform]"),
    click.option("--q", metavar="WEIGHTS", help="The server's tie-break weights.  [default: uniform]"),
    click.option("--counts", metavar="COUNTS", help="Repeats each entry of --mu, --p and --q, like 100,100."),
    click.option("--queues", type=int, help="How many queues: equal ones for a single --mu, or the general model's."),
)
model = _together(
    click.option("--model", metavar="FILE|NAME", help="Your own chain, in the PRISM language, or a built-in one."),
    click.option("--const", metavar="NAME=VALUE,...", multiple=True, help="Its constants. May be repeated."),
)
digits = click.option("--digits", type=int, default=15, show_default=True, help="Significant digits.")


method = click.option(
    "--method",
    type=click.Choice(METHODS),
    default="auto",
    help="auto is cramer for a small model, and otherwise the fastest.",
)
sensitivity = click.option(
    "--sensitivity",
    "by",
    metavar="PARAMETER",
    multiple=True,
    help="Also derivatives by lam, mu_i, p_i, q_i or a constant. May be repeated.",
)
plot = click.option("--plot", metavar="FILE", help="Also draw a figure, as .png, .svg or .pdf.")
encoding = click.option("--encoding", metavar="NAME", help="The file's encoding, like cp1251, if it is not Unicode.")
measures = click.option("--measures", metavar="NAMES", multiple=True, help="Measures, or columns like mean_length_1.")
decimals = click.option("--decimals", metavar="PLACES", help="Places after the point, like 2 or 2,gini=4.")


def output(*formats: str) -> Decorator:
    """``--format``, whose default is the first, ``-o`` and, where there is LaTeX, its options.

    The command gets them together, as ``output``.
    """

    def gathered(command: Callable[..., Any]) -> Callable[..., Any]:
        @wraps(command)
        def run(style: str | None, path: str | None, **others: Any) -> Any:
            path = None if path in ("-", "/dev/stdout") else path
            asked = {name: others.pop(name, usual) for name, usual in Typesetting._field_defaults.items()}
            flag = next((name for name, usual in Typesetting._field_defaults.items() if asked[name] != usual), None)
            flag = flag and f"--{flag.replace('prose', 'no-prose')}"
            return command(output=Output(_style(formats, style, flag, path), path, Typesetting(**asked)), **others)

        return run

    choice = click.Choice(formats, case_sensitive=False)
    latex = [
        click.option("--standalone", is_flag=True, help="A whole LaTeX document, not a fragment."),
        click.option("--width", metavar="WIDTH", help="What LaTeX must fit: article, column, slide, or like 8cm."),
        click.option("--label", metavar="STEM", help="Number LaTeX's equations, and label them and the tables."),
        click.option("--caption", metavar="TEXT", help="A caption for LaTeX's tables."),
        click.option(
            "--no-prose", "prose", is_flag=True, flag_value=False, default=True, help="LaTeX without our sentences."
        ),
    ]
    return _together(
        click.option("--format", "style", type=choice, help=f"[default: by the name of -o, else {formats[0]}]"),
        *(latex if "latex" in formats else []),
        click.option("-o", "--output", "path", metavar="FILE", help="Write to FILE instead of standard output."),
        gathered,
    )


def _style(formats: tuple[str, ...], given: str | None, latex_flag: str | None, path: str | None) -> str:
    """A file never gets a format that its name belies, unless --format asks for that."""
    if latex_flag and given not in (None, "latex"):
        raise InputError(f"{latex_flag} is for LaTeX: drop it, or drop --format {given}.")
    suffix = os.path.splitext(path or "")[1].lower()
    offered = ("latex",) if latex_flag else formats
    if given is None and suffix in (*_SUFFIXES, *_FOREIGN_SUFFIXES) and _SUFFIXES.get(suffix) not in offered:
        endings = ", ".join(next(end for end, each in _ENDINGS.items() if each == style) for style in offered)
        hint = next((f" {hint}" for ends, hint in _HINTS.items() if suffix in ends), "")
        raise InputError(
            f"This command cannot write a {suffix} file: end the name in {endings}, or give --format.{hint}"
        )
    return given or _SUFFIXES.get(suffix) or offered[0]


def symbolic_parameters(
    lam: str | None, mu: str | None, p: str | None, q: str | None, queues: int | None, counts: str | None
) -> "Parameters":
    from symbolic_jsq.jsq.model.counts import counted
    from symbolic_jsq.jsq.model.parameters import completed_parameters
    from symbolic_jsq.jsq.model.scenarios import Defaults

    return completed_parameters(*counted(Defaults(lam, mu, p, q), counts, queues), queues)


def require_one_precision(places: "Places") -> None:
    is_given = click.get_current_context().get_parameter_source("digits") is not click.core.ParameterSource.DEFAULT
    if is_given and places.usual is not None:
        raise InputError("--digits and --decimals both set the precision: drop one.")


def source(name: str | None) -> "str | BinaryIO | None":
    """A file's name, or standard input for ``-``."""
    if name == "-" and sys.stdin is None:
        raise InputError("Standard input is closed: name a file.")
    return sys.stdin.buffer if name == "-" else name
