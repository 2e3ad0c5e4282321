"""Rebuilds the document beside every script in this folder: python derivations/build.py"""

import subprocess
import sys
from pathlib import Path

SCRIPTS = sorted(path for path in Path(__file__).parent.glob("*.py") if path.name != "build.py")


def built(script: Path) -> tuple[Path, str]:
    """Where a script's document belongs, and its text."""
    command = [sys.executable, "-X", "utf8", script]
    text = subprocess.run(command, check=True, stdout=subprocess.PIPE, encoding="utf-8").stdout
    return script.with_suffix(".tex" if text.startswith("\\documentclass") else ".md"), text


if __name__ == "__main__":
    for target, text in map(built, SCRIPTS):
        target.write_text(text, encoding="utf-8")
        print(target.name)
