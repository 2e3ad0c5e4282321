"""Markdown as LaTeX with the same lines, so that one reader serves both."""

import re

_PIECE = re.compile(
    r"""(?P<fence>^[ ]{0,3}(?P<ticks>`{3,}|~{3,})(?P<language>[^\n]*)\n(?P<code>.*?)(?:^[ ]{0,3}(?P=ticks)|\Z))
    |(?P<hidden><!--.*?(?:-->|\Z)|~~[^\n]{1,2000}?~~|\]\([^\s)]{0,500}\)|\{\#[^\n}]{0,100}\}|\{[a-z]{2,9}\}(?=`))
    |\$`(?P<ticked>[^`]{1,4000})`\$
    |(?P<quoted>``[^\n]{1,2000}?``|`[^`\n]{1,2000}`)
    |(?P<formula>\$\$.{1,20000}?\$\$|\$(?![\s$])(?:[^$\n\\]|\\.|\n(?!\n)){1,4000}+(?<!\s)\$(?![0-9])
        |\\\[.{1,20000}?\\\]|\\\(.{1,4000}?\\\)|\\begin\{(?P<name>[a-z*]{1,20})\}.{0,20000}?\\end\{(?P=name)\}
        |^\\(?:re)?(?:newcommand|def|DeclareMathOperator)[^\n]*)
    |^\#{1,6}(?P<heading>[ ])
    |(?P<item>^[ ]*(?:[-*+]|[0-9]{1,3}[.)])[ ])
    |(?P<mark>^(?:[ ]*>)+|\*{1,3}|\\(?=[^A-Za-z]))
    |(?P<special>[%$&\#{}\\|])""",
    re.VERBOSE | re.DOTALL | re.MULTILINE,
)
_BAR, _HEADING = "\0", "\1"
_RULE = re.compile(rf"[\s:{_BAR}]*-[-\s:{_BAR}]*")


def as_latex(source: str) -> str:
    lines = _PIECE.sub(_translated, source).split("\n")
    for index, line in enumerate(lines):
        if line.startswith(_HEADING):
            lines[index] = f"\\section{{{line[1:]}}}"
        elif index and _BAR in line and _RULE.fullmatch(line):
            end = next((k for k in range(index, len(lines)) if _BAR not in lines[k]), len(lines))
            lines[index] = "%"
            for row in (index - 1, *range(index + 1, end)):
                lines[row] = lines[row].strip().strip(_BAR).replace(_BAR, "&") + r"\\"
            lines[index - 1] = r"\begin{tabular}{}" + lines[index - 1]
            lines[end - 1] = lines[end - 1].rstrip("%") + r"\end{tabular}"
    return "\n".join(lines).replace(_BAR, "|")


def _translated(match: re.Match[str]) -> str:
    blank = "%\n" * match[0].count("\n")
    if match["fence"] and match["language"].strip("{} ") == "math":
        return "\\[\n" + re.sub(r"(?m)^:[a-z]+:.*", "%", match["code"]) + "\\]"  # MyST has options there
    if match["fence"] or match["hidden"] or match["quoted"] or match["mark"]:
        return blank
    if match["formula"]:
        return re.sub(r"(?m)^[ ]*>(?=[ ])", "", re.sub(r"\(\\#([\w:-]+)\)", r"\\label{\1}", match["formula"])).replace(
            "\\_", "_"
        )
    if match["special"]:
        return {"|": _BAR, "\\": " "}.get(match[0], f"\\{match[0]}")
    return f"${match['ticked']}$" if match["ticked"] else _HEADING if match["heading"] else r"\item "
