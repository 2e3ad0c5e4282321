"""The spectral method beside most-queue's double-precision QBD solver."""

import statistics
from fractions import Fraction
from functools import partial
from typing import Any

import mpmath
import numpy as np
from most_queue.theory.matrix.qbd import QBDSolver
from timing import duration, median_seconds, new_parameters, show

from symbolic_jsq import Model
from symbolic_jsq.chain.blocks import Blocks, qbd_blocks
from symbolic_jsq.jsq.model.chain import queue_levels
from symbolic_jsq.jsq.model.parameters import read_parameters


def queue_matrices(given: dict[str, Any]) -> list[Any]:
    return peer_matrices(qbd_blocks(queue_levels(read_parameters(**given).map(float))))


def peer_matrices(blocks: Blocks) -> list[Any]:
    order = (blocks.A_0, blocks.A_1, blocks.A_2, blocks.B_1, blocks.B_0, blocks.B_2)
    return [np.array(block.flat(), float).reshape(block.rows, block.columns) for block in order]


def peer_solve(matrices: list[Any]) -> Any:
    """Only the solve is timed: the peer is not charged for its matrices, nor for any measure."""
    solver = QBDSolver(*matrices)
    solver.solve()
    return solver


def peer_mean(given: dict[str, Any]) -> float:
    solver = peer_solve(queue_matrices(given))
    tail = np.linalg.inv(np.eye(len(solver.r)) - solver.r)
    return float((solver.pi1 @ tail @ tail).sum())


def ours(given: dict[str, Any], digits: int) -> Any:
    solution = Model(**given).solve(digits, method="spectral")
    return solution.mean_length, solution.variance


def speed() -> None:
    rows = []
    for queues, digits, runs in ((3, 30, 200), (6, 15, 10), (8, 15, 1)):
        # Several short rounds in turn, so that a change in the machine's speed falls on both.
        rounds = [
            (
                median_seconds(partial(ours, digits=digits), batch),
                median_seconds(peer_solve, map(queue_matrices, batch)),
            )
            for batch in ([new_parameters(queues) for _ in range(runs + 1)] for _ in range(5))
        ]
        own, peer = map(statistics.median, zip(*rounds))
        rows.append([queues, digits, duration(own), duration(peer), f"{own / peer:.2g}"])
    show("Beside the peer", ["Queues", "Certified digits", "Ours", "Peer", "Ratio"], rows)


def accuracy() -> None:
    mu = [4.5, 3, 5]
    limit = Fraction(mpmath.nstr(Model(mu=mu).stability_limit(30), 30))
    rows = []
    for exponent in range(2, 15, 2):
        # A lam that is exactly a double, so that the peer is not charged for rounding it.
        given = {"lam": Fraction(float(limit * (1 - Fraction(1, 10**exponent)))), "mu": mu}
        truth = Model(**given).solve(40, method="cramer").mean_length[0]
        with mpmath.workdps(60):
            own = f"{float(abs(mpmath.mpf(mpmath.nstr(ours(given, 15)[0][0], 15)) / truth - 1)):.0e}"
            try:
                peer = f"{float(abs(peer_mean(given) / truth - 1)):.0e}"
            except ValueError:
                peer = "raises an error"
        rows.append([f"1e-{exponent}", own, peer])
    show("Relative error of E[L_1] near saturation", ["Gap", "Ours, 15 digits", "Peer"], rows)
