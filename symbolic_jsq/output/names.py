"""How the names of symbols are written in LaTeX and in Mathematica. Names are checked when they are read."""

import re
import unicodedata

from symbolic_jsq.parameters.symbols import spelled_in_ascii

_GREEK = """alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau upsilon phi chi
psi omega Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega"""
GREEK = frozenset(_GREEK.split())


def latex_name(name: str) -> str:
    r"""A name in the paper's notation, like ``P_{n,(1;0,0)}``, is LaTeX already.

    >>> [latex_name(name) for name in ("lam", "mu1", "r_12_3", "input_rate")]
    ['\\lambda', '\\mu_{1}', 'r_{12,3}', '\\mathit{input}_{\\mathit{rate}}']
    """
    if "{" in name:
        return name
    stem, *subscripts = re.sub(r"^([A-Za-z]+)([0-9]+)$", r"\1_\2", name).split("_")
    stem = "lambda" if stem == "lam" else stem
    base = stem.removesuffix("hat")
    if base != stem and (len(base) == 1 or base in GREEK):
        written = f"\\hat{{{latex_name(base)}}}"
    else:
        written = f"\\{stem}" if stem in GREEK else _word(stem)
    groups = (group if re.fullmatch(r"[0-9]+|[ijkl]+", group) else _word(group) for group in subscripts)
    return f"{written}_{{{','.join(groups)}}}" if subscripts else written


def mathematica_name(name: str) -> str:
    """Underscores are patterns there, and every built-in name starts with a capital."""
    plain = name.replace("_", "", 1).replace("_", "$")
    return f"v${plain}" if plain[0].isupper() else plain


def latex_text(text: str) -> str:
    """Any text, so that it stays text. Characters that pdfLaTeX has no glyph for become their code points."""
    return "".join(map(_latex_character, " ".join(text.split())))


def _word(text: str) -> str:
    return text if len(text) == 1 else f"\\mathit{{{text}}}"


_ESCAPES = {
    **{character: f"\\{character}" for character in "&%$#_{}"},
    **{character: f"{{{character}}}" for character in "[]*`"},  # after \\ or ! these would mean something
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': r"\texttt{\char34}",
}
_ACCENTS = dict(zip("\u0300\u0301\u0302\u0303\u0308\u030a\u030c\u0327", "`'^~\"rvc"))


def _latex_character(character: str) -> str:
    if " " <= character <= "~":
        return _ESCAPES.get(character, character)
    letter, *marks = list(unicodedata.normalize("NFKD", character))
    if letter.isascii() and letter.isalpha() and len(marks) == 1 and marks[0] in _ACCENTS:
        return f"\\{_ACCENTS[marks[0]]}{{{letter}}}"
    if (greek := spelled_in_ascii(character)) in (*GREEK, "lam"):
        return f"${latex_name(greek)}$"
    return {"ß": r"\ss{}", "ø": r"\o{}", "Ø": r"\O{}", "–": "--", "—": "---"}.get(
        character, f"(U+{ord(character):04X})"
    )
