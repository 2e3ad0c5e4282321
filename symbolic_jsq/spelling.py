"""How the names of symbols are written in LaTeX and in Mathematica. Names are checked when they are read."""

import re
import unicodedata
from functools import reduce
from textwrap import wrap

from symbolic_jsq.reading.symbols import spelled_in_ascii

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
    if not re.fullmatch(r"[A-Za-z][A-Za-z0-9]*(_[A-Za-z0-9]+)*", name):  # as a model's own names may be
        plain = spelled_in_ascii(name)
        return latex_name(plain) if plain != name else rf"\text{{{latex_text(name)}}}"
    stem, *subscripts = re.sub(r"^([A-Za-z]+)([0-9]+)$", r"\1_\2", name).split("_")
    stem = "lambda" if stem == "lam" else stem
    accented = re.fullmatch(r"(.+?)((?:hat)?)(hat|d?dot)", stem)
    if accented and (len(accented[1]) == 1 or accented[1] in GREEK):
        written = f"\\{accented[3]}{{{latex_name(accented[1] + accented[2])}}}"
    else:
        written = f"\\{stem}" if stem in GREEK else _word(stem)
    groups = (group if re.fullmatch(r"[0-9]+|[ijkl]+", group) else _word(group) for group in subscripts)
    return f"{written}_{{{','.join(groups)}}}" if subscripts else written


def mathematica_name(name: str) -> str:
    """Underscores are patterns there, and every built-in name starts with a capital.

    A name's leading letters are never run together with later ones, so ``e_ta`` stays apart from our ``eta``.
    """
    plain = re.sub(r"^([A-Za-z]+)_(?=[0-9])", r"\1", name).replace("_", "$")
    return f"v${plain}" if plain[0].isupper() else plain


def latex_text(text: str) -> str:
    """Any text, so that it stays text. Characters that pdfLaTeX has no glyph for become their code points."""
    return "".join(map(_latex_character, unicodedata.normalize("NFC", " ".join(text.split()))))


def latex_prose(words: str) -> str:
    """Our own words, with the names of parameters set as mathematics."""
    return re.sub(r"\b(lam|rho|[a-z]+_i)\b", lambda name: f"${latex_name(name[0])}$", words)


def _word(text: str) -> str:
    if text in ("max", "min"):
        return f"\\{text}"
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
_ACCENTS = dict(
    zip("\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0323\u0327\u0331", "`'^~=u.\"rHvdcb")
)
# What LaTeX reads from UTF-8 with no package: in its default font encoding, and in T1.
_SET_AS_IS = (
    "¡¢£¤¥¦§¨©ª¬®¯°±²³´¶·¸¹º¼½¾¿Æ×Øßæ÷øıĲĳŁłŒœƒȘșȚțȷˆˇ˘˙˜˝฿"
    "‐‑‒–—―‖‘’“”†‡•…‰‱※‽⁄⁎⁒₡₤₦₩₫€₱℃№℗℞℠™℧℮←↑→↓␢␣◦◯♪⟨⟩ﬀﬁﬂﬃﬄẞìíîïĩīĭ"
)
_SET_IN_T1 = "«»‚„‹›ÐÞðþĄąĐđĘęĮįŊŋŲųǪǫ˛"
_SIGNS = "le ge ne approx equiv sim infty sum prod int partial in propto cdot leftrightarrow Rightarrow ell"
_MATHEMATICS = {
    "−": "-",
    "′": "'",
    "″": "''",
    **{sign: f"\\{name}" for sign, name in zip("≤≥≠≈≡∼∞∑∏∫∂∈∝⋅↔⇒ℓ", _SIGNS.split())},
    **{digit: f"_{value}" for value, digit in enumerate("₀₁₂₃₄₅₆₇₈₉")},
    **{digit: f"^{value}" for value, digit in zip("0456789-", "⁰⁴⁵⁶⁷⁸⁹⁻")},
}


def _latex_character(character: str) -> str:
    if " " <= character <= "~":
        return _ESCAPES.get(character, character)
    if character in _SET_AS_IS:
        return character
    if character in _SET_IN_T1:
        return rf"{{\fontencoding{{T1}}\selectfont {character}}}"
    if character in _MATHEMATICS:
        return f"${{{_MATHEMATICS[character]}}}$"
    letter, *marks = list(unicodedata.normalize("NFD", character))
    if letter.isascii() and letter.isalpha() and marks and all(mark in _ACCENTS for mark in marks):
        return reduce(lambda inner, mark: f"\\{_ACCENTS[mark]}{{{inner}}}", marks, letter)
    name = unicodedata.name(character, "").replace("LAMDA", "LAMBDA")
    greek = name.split()[-1].capitalize() if name.startswith("GREEK CAPITAL") else spelled_in_ascii(character)
    return f"${latex_name(greek)}$" if greek in (*GREEK, "lam") else f"(U+{ord(character):04X})"


_LONGEST_UNWRAPPED, WRAPPED = 24, r"\parbox[t]{14em}"


def text_cell(text: str) -> str:
    """Users' text, wrapped if it is long."""
    if len(text) <= _LONGEST_UNWRAPPED:
        return latex_text(text)
    words = (
        r"\allowbreak{}".join(map(latex_text, wrap(word, 12))) if len(word) > 16 else latex_text(word)
        for word in text.split()
    )
    return rf"{WRAPPED}{{\raggedright {' '.join(words)}\strut}}"
