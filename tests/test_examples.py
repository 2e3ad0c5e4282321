"""Runs the shell examples of the README, the docs and the help screens. Their Python examples are doctests."""

import doctest
import os
import re
import shutil
import subprocess
import sys

import pytest

import symbolic_jsq
from symbolic_jsq.cli import commands
from tests.support import ROOT, command

PAGES = [
    page
    for page in (ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md")))
    if "```console" in page.read_text("utf-8")
]


def shell(line):
    path = os.pathsep.join([os.path.dirname(sys.executable), os.environ["PATH"]])
    environment = os.environ | {"PATH": path, "PYTHONUTF8": "1"}
    return subprocess.run(
        line, shell=True, env=environment, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, encoding="utf-8"
    )


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_console_examples_print_what_is_shown(page, tmp_path):
    shutil.copytree(ROOT / "docs/examples", tmp_path / "docs/examples")
    for block in re.findall(r"^```console\n(.*?)^```", page.read_text("utf-8"), re.DOTALL | re.MULTILINE):
        for example in re.split(r"^\$ ", block, flags=re.MULTILINE)[1:]:
            line, _, shown = example.partition("\n")
            printed = shell(line).stdout
            assert doctest.OutputChecker().check_output(shown, printed, doctest.ELLIPSIS), f"{line}\n{printed}"


@pytest.mark.parametrize("name", ["", *commands.commands])
def test_every_help_screen_has_examples_that_work(name):
    examples = re.findall(r"^ +(symbolic-jsq .*)", command(*name.split(), "--help").out, re.MULTILINE)
    assert examples
    for line in examples:
        ran = shell(line)
        assert ran.returncode == 0, ran.stdout


def test_the_references_name_every_option_and_public_name():
    options = {flag for each in commands.commands.values() for parameter in each.params for flag in parameter.opts}
    page = (ROOT / "docs/commands.md").read_text("utf-8")
    assert [flag for flag in sorted(options) if flag.startswith("-") and flag not in page] == []
    page = (ROOT / "docs/api.md").read_text("utf-8") + (ROOT / "docs/model.md").read_text("utf-8")
    owners = [getattr(symbolic_jsq, name) for name in symbolic_jsq.__all__]
    names = {*symbolic_jsq.__all__, *(name for owner in owners for name in vars(owner) if name[0] != "_")}
    assert [name for name in sorted(names) if not re.search(rf"\b{name}\b", page)] == []
