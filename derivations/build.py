"""Rebuilds the LaTeX beside every script in this folder: python derivations/build.py"""

import subprocess
import sys
from pathlib import Path

SCRIPTS = sorted(path for path in Path(__file__).parent.glob("*.py") if path.name != "build.py")


def output_of(script: Path) -> str:
    return subprocess.run([sys.executable, script], check=True, stdout=subprocess.PIPE, text=True).stdout


if __name__ == "__main__":
    for script in SCRIPTS:
        script.with_suffix(".tex").write_text(output_of(script))
        print(script.with_suffix(".tex").name)
