import io

import pytest

from symbolic_jsq import InputError, verify
from tests.support import command

TRUE, FALSE = (rf"\[ \lambda P_{{0,(1;0,0)}} = \mu_{k} P_{{1,(1;1,1)}} \]" for k in (1, 2))


def written(folder, **files):
    for name, text in files.items():
        path = folder / name.replace("__", "/").replace("_sty", ".sty")
        path.parent.mkdir(parents=True, exist_ok=True)
        path.with_suffix(path.suffix or ".tex").write_text(text)
    return folder / "main.tex"


def found(main):
    return [(check.file.removeprefix(f"{main.parent}/"), check.line, check.verdict) for check in verify(main).checks]


@pytest.mark.parametrize(
    "including",
    [
        r"\input{parts/a}",
        r"\input parts/a.tex ",
        r"\include{./parts/a}",
        r"\subfile{parts/a}",
        r"\import{parts/}{a}",
        r"\subimport{parts}{a.tex}",
        r"\newcommand{\dir}{parts}\input{\dir/a}",
    ],
)
def test_each_verdict_names_its_file(tmp_path, including):
    part = "\n".join(
        [r"\documentclass[../main]{subfiles}\begin{document}", FALSE, r"\input{b}", r"\end{document}", FALSE]
    )
    main = written(tmp_path, main=f"{including}\n{TRUE}", parts__a=part, parts__b=f"{TRUE}\\endinput\n{FALSE}")
    assert found(main) == [("main.tex", 2, "proved"), ("parts/a.tex", 2, "wrong"), ("parts/b.tex", 1, "proved")]


def test_the_files_are_shown(tmp_path):
    out = command("verify", written(tmp_path, main=rf"{TRUE}\input{{a}}", a=FALSE)).out
    assert f"{tmp_path}/a.tex:1     wrong" in out and f"Faults at {tmp_path}/a.tex:1." in out


def test_macros_come_from_a_local_package(tmp_path):
    style = r"\ProvidesPackage{own}\RequirePackage{more}\def\own@p#1{P_{#1}}\newcommand\PP[2]{\own@p{#1,(#2)}}" + FALSE
    text = r"\usepackage{amsmath,own} \[ \la\PP{0}{1;0,0} = \mu_1\PP{1}{1;1,1} \]"
    assert found(written(tmp_path, main=text, own_sty=style, more_sty=r"\let\la\lambda")) == [("main.tex", 1, "proved")]


@pytest.mark.parametrize("name", ["../secret", "{outside}/secret", "link", "sub/../../secret"])
def test_nothing_outside_the_folder_is_read(tmp_path, name):
    (tmp_path / "secret.tex").write_text(FALSE)
    main = written(tmp_path / "paper", main=rf"{TRUE}\input{{{name.format(outside=tmp_path)}}}")
    (main.parent / "link.tex").symlink_to(tmp_path / "secret.tex")
    _, unread = verify(main).checks
    assert unread.verdict == "unchecked" and "outside the manuscript's folder" in unread.detail


@pytest.mark.parametrize(
    ("text", "words"),
    [(r"\input{main}", "includes itself"), (r"\input{none}", "was not found"), (r"\input{|ls}", "not found")],
)
def test_a_file_that_is_not_read_is_reported(tmp_path, text, words):
    assert words in verify(written(tmp_path, main=TRUE + text)).checks[-1].detail


def test_an_open_text_includes_nothing(tmp_path, monkeypatch):
    monkeypatch.chdir(written(tmp_path, a=FALSE).parent)
    assert "is not a file" in verify(io.StringIO(rf"{TRUE}\input{{a}}")).checks[-1].detail


def test_files_that_multiply_are_refused(tmp_path):
    files = {f"f{k}": rf"\input{{f{k + 1}}}" * 9 + "%" * 50_000 for k in range(9)}
    with pytest.raises(InputError, match="above the limit"):
        verify(written(tmp_path, main=r"\input{f0}", **files))


@pytest.mark.parametrize("text", [r"\def\a{\a}\a", r"\def\a#1{\a{#1#1}}\a x", r"\def\a{x}" + r"\edef\a{\a\a}" * 40])
def test_expansion_is_bounded(text):
    with pytest.raises(InputError, match="expands without end"):
        verify(io.StringIO(TRUE + text))
