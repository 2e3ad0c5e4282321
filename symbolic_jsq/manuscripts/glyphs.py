"""What each character and command of a formula is: a letter, a sign, a relation or a space."""

import unicodedata

from symbolic_jsq.spelling import GREEK


def _table(groups: dict[str, str]) -> dict[str, str]:
    return {spelling: meaning for meaning, spellings in groups.items() for spelling in spellings.split()}


RELATIONS = _table(
    {
        "=": r"= ＝",
        ":=": r"\coloneqq \coloneq \triangleq \doteq \defeq \eqdef \vcentcolon= ≔ ≜ ≝",
        "=:": r"\eqqcolon \eqcolon ≕",
        "==": r"\equiv ≡",
        "~": r"\approx \simeq \cong \approxeq \thickapprox \fallingdotseq ≈ ≃ ≅ ≒",
        "<": r"< \lt \textless",
        ">": r"> \gt \textgreater",
        "<=": r"\le \leq \leqq \leqslant ≤ ≦ ⩽",
        ">=": r"\ge \geq \geqq \geqslant ≥ ≧ ⩾",
        "!=": r"\ne \neq ≠",
        "in": r"\in ∈",
        "notin": r"\notin ∉",
        "to": r"\to \rightarrow \uparrow \downarrow \nearrow →",
    }
)
SIGNS = _table(
    {
        "-": "- − – ‐ ‑ ‒",
        "*": r"* \cdot \times \ast \cdotp \centerdot · × ⋅ ∙ ∗",
        "/": r"/ \div \slash ⁄ ∕ ÷",
        "(": r"( \lparen",
        ")": r") \rparen",
        "[": r"[ \lbrack",
        "]": r"] \rbrack",
        "{": r"\{ \lbrace \empheqlbrace",
        "}": r"\} \rbrace",
        "⟨": r"\langle ⟨",
        "⟩": r"\rangle ⟩",
        "|": r"| \vert \lvert \rvert \mid ∣",
        "'": r"' \prime ′ ’",
        "%": r"\%",
        "#": r"\#",
        ":": r": \colon",
        "...": r"\dots \ldots \cdots \dotsc \dotsb \dotsm \dotso \textellipsis … ⋯",
        "∪": r"\cup ∪",
        "\\": r"\setminus \backslash",
        **{sign: sign for sign in "+!,;."},
    }
)
SPACES = {
    **dict.fromkeys((" ", "\\par", "\u200b", "\u200c", "\u200d", "\u2060", "\u2061", "\u2062", "\u2063", "\xad"), 0),
    "\\,": 3,
    "\u2009": 3,
    "\u202f": 3,
    "\\:": 4,
    "\\;": 5,
    "\\ ": 6,
    "~": 6,
    "\xa0": 0,
    "\\quad": 18,
    "\u2003": 18,
}
WIDE_SPACE = 9  # in eighteenths of a quad, like the others
# These part two statements, as words would.
CONNECTIVES = _table(
    {
        "so": r"\Rightarrow \Longrightarrow \implies \therefore ⇒ ⟹ ∴",
        "if and only if": r"\Leftrightarrow \Longleftrightarrow \iff ⇔ ⟺",
        "for all": r"\forall ∀",
        "and": r"\land \wedge \&",
        "": r"\Box \square \blacksquare ∎ □ ■",
    }
)
FONTS = _table(
    {
        "bold": r"\mathbf \bm \boldsymbol \pmb \symbf \symbfit \mathbfit \vec \overrightarrow \underline \bf",
        "bb": r"\mathbb \mathds \mathbbm \Bbb \mathbbold",
        "script": r"\mathcal \mathfrak \mathscr \cal \frak",
        "word": r"\mathrm \mathit \mathsf \mathtt \mathup \symup \mathnormal \rm \it \sf",
    }
)
ACCENTS = _table(
    {
        "hat": r"\hat \widehat",
        "bar": r"\bar \overline \widebar",
        "tilde": r"\tilde \widetilde",
        "dot": r"\dot",
        "check": r"\check",
    }
)
_LETTERS = _table(
    {
        "inf": r"\infty ∞",
        "sum": r"\sum ∑ Σ",
        "prod": r"\prod ∏",
        "d": r"\partial ∂",
        "T": r"\top \intercal ⊤",
        "l": r"\ell ℓ",
        **{name: f"\\{name}" for name in ("det", "min", "max", "lim", "exp", "log", "ln", "Pr")},
    }
)
# Common in mathematics, and meaning nothing to us. Any other command may be a macro whose definition we lack.
STANDARD = frozenset(
    rf"\{name}"
    for name in """int iint oint sim propto subset subseteq supset cup cap bigcup bigcap pm mp ll gg vdots ddots circ
    exists emptyset varnothing mapsto leftarrow longrightarrow leftrightarrow otimes oplus lfloor rfloor lceil rceil
    | Vert lVert rVert sup inf limsup liminf arg sin cos tan nabla star dagger bullet neg lor vee not prec succ preceq
    succeq bmod pmod mod Re Im perp asymp xrightarrow choose atop""".split()  # noqa: SIM905
)


def letter_name(text: str) -> str | None:
    r"""``x``, ``mu`` for ``\mu``, ``\upmu`` and ``μ``, and ``lam`` for a lambda."""
    if text in _LETTERS or (len(text) == 1 and text.isascii()):
        return _LETTERS.get(text, text if text.isalpha() else None)
    if len(text) == 1:
        words = unicodedata.name(text, "").replace("LAMDA", "LAMBDA").split()
        name = "" if words[:1] != ["GREEK"] else words[-1].title() if words[1] == "CAPITAL" else words[-1].lower()
    else:
        name = text[1:].removeprefix("text").removeprefix("var")
        name = name if name in GREEK else name.removeprefix("up").removesuffix("up").replace("Up", "")
    return None if name not in GREEK else "lam" if name == "lambda" else name


def font_of(character: str) -> str:
    """Of a styled letter, such as a bold or a double-struck one."""
    name = unicodedata.name(character, "")
    styles = {"DOUBLE-STRUCK": "bb", "SCRIPT": "script", "FRAKTUR": "script", "BOLD": "bold"}
    return next((font for style, font in styles.items() if style in name), "")
