"""Users' chains, beside most-queue's QBDSolver and beside Storm on a chain that is cut off."""

import json
import re
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import stormpy
from peer import peer_matrices, peer_solve
from timing import cold, duration, median_seconds, show

from symbolic_jsq import Chain
from symbolic_jsq.chain.blocks import qbd_blocks
from symbolic_jsq.chain.instance import Instance
from symbolic_jsq.rules.prism import model
from symbolic_jsq.rules.prism.library import model_text

DATA = Path(__file__).parent.parent / "tests/data/chains"

ENVIRONMENT = """ctmc const int K;
module queue n : int; k : [0..K-1];
  [] true -> 1 + mod(k, 3) / 2 : (n' = n + 1) + 2 : (k' = mod(k + 1, K)) + 1/3 : (k' = mod(7 * k + 3, K));
  [] n > 0 -> 2 + mod(k, 2) : (n' = n - 1) & (k' = mod(k, 5) = 0 ? floor(k / 2) : k);
endmodule"""

TANDEM = """ctmc const int K;
module line a : [0..K]; b : [0..K]; c : [0..K];
  [] a < K -> 2 : (a' = a + 1);
  [] a > 0 & b < K -> 3 : (a' = a - 1) & (b' = b + 1);
  [] b > 0 & c < K -> 2.5 : (b' = b - 1) & (c' = c + 1);
  [] c > 0 -> 2.2 : (c' = c - 1);
endmodule"""


def timed(work: Callable[[], object], runs: int = 5) -> float:
    return median_seconds(lambda _: work(), range(runs + 1))


def ours(source: str | Path, const: str, **options: Any) -> dict[str, Any]:
    model._declarations.cache_clear()
    return dict(Chain.load(source, dict(pair.split("=") for pair in const.split(","))).solve(**options))


def storm_mean(path: Path, const: str) -> float:
    """Reading, building and solving. Eigen's sparse LU factors do the solving."""
    program = stormpy.parse_prism_program(path, prism_compatibility=True)
    properties = stormpy.parse_properties('R{"wanted"}=? [S]', program)
    program, properties = stormpy.instantiate_constants(program, const, properties)
    built, environment = stormpy.build_model(program, properties), stormpy.Environment()
    environment.solver().set_linear_equation_solver_type(stormpy.environments.EquationSolverType.EIGEN)
    environment.solver().force_exact = True  # or it iterates, to about six digits
    result = stormpy.model_checking(built, properties[0], environment=environment)
    return float(result.get_value(built.initial_states[0]))


def cut_off(text: str, variable: str, level: int) -> str:
    text = re.sub(r"\((\w+)' *= *(\1 *\+ *\d)\)", lambda m: _capped(m, text, level), text)
    return re.sub(r": *int\b", f": [0..{level}]", text) + f'\nrewards "wanted" true : {variable}; endrewards'


def _capped(update: re.Match[str], text: str, level: int) -> str:
    is_unbounded = re.search(rf"\b{update[1]} *: *int\b", text)
    return f"({update[1]}' = min({update[2]}, {level}))" if is_unbounded else update[0]


def storm(source: str | Path, const: str, name: str, truth: float, folder: str) -> str:
    """The shortest cut, of those that double from 8, that gives 10 digits."""
    path = Path(folder, "cut.prism")
    for level in (8 * 2**k for k in range(8)):
        path.write_text(cut_off(model_text(source)[0], name.removeprefix("mean_"), level))
        if abs(storm_mean(path, const) / truth - 1) < 1e-10:
            return duration(timed(partial(storm_mean, path, const), 1))
    return "not reached"


def peer(phases: int, runs: int) -> float:
    levels = Instance(model.PrismFile(ENVIRONMENT, ""), {"K": phases}).structure.steady.levels
    return timed(partial(peer_solve, peer_matrices(qbd_blocks(levels.map(float)))), runs)


def classics(folder: str) -> None:
    rows = []
    for file, case in {each["file"]: each for each in json.loads((DATA / "values.json").read_text())[::-1]}.items():
        source = DATA / file if (DATA / file).exists() else file.removesuffix(".prism")
        const, name = case["const"], "mean_n" if "mean_n" in case["values"] else "mean_L_1"
        row = [file.removesuffix(".prism").replace("_", "-"), duration(timed(partial(ours, source, const, digits=30)))]
        row.append(cold("solve", "--model", source, "--const", const, "--digits=30"))
        row.append(duration(timed(partial(ours, source, const, exact=True), 2)))
        rows.append([*row, storm(source, const, name, float(case["values"][name]), folder)])
    header = ["Chain", "30 digits", "As a command", "Exact", "Storm, 10 digits"]
    show("Small chains", header, rows[::-1])


def large(folder: str) -> None:
    path, rows = Path(folder, "large.prism"), []
    path.write_text(ENVIRONMENT)
    for phases, runs in ((200, 5), (1000, 2)):
        const = f"K={phases}"
        own, theirs = timed(partial(ours, path, const), runs), peer(phases, runs)
        cut = storm(path, const, "mean_n", float(ours(path, const)["mean_n"]), folder) if phases < 1000 else ""
        rows.append([f"{phases:,}", duration(own), duration(theirs), f"{own / theirs:.1f}", cut])
    up, local, down = np.random.default_rng(1).integers(1, 10, (3, 200, 200)) * np.array([1.0, 1, 2])[:, None, None]
    np.fill_diagonal(local, 0)
    own = timed(lambda: Chain.from_blocks(up, local, down, local).solve()["mean_n"], 1)
    lowest = local - np.diag((up + local).sum(axis=1))
    theirs = timed(partial(peer_solve, [up, lowest - np.diag(down.sum(axis=1)), down, lowest, up, down]))
    rows.append(["200, dense blocks", duration(own), duration(theirs), f"{own / theirs:.1f}", ""])
    show("Many phases", ["Phases", "15 digits", "Peer", "Ratio", "Storm, 10 digits"], rows)
    path.write_text(TANDEM)
    theirs = storm(path, "K=17", "mean_a", float(ours(path, "K=17")["mean_a"]), folder)
    rows = [["5,832", cold("solve", "--model", path, "--const=K=17"), theirs]]
    show("A finite chain", ["States", "15 digits, as a command", "Storm, 10 digits"], rows)


def measure() -> None:
    stormpy.developer._core.set_log_level(stormpy.developer._core.LogLevel.ERR)
    with tempfile.TemporaryDirectory() as folder:
        classics(folder)
        large(folder)
