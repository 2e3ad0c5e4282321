"""Exact and certified solutions of the Join the Shortest Queue, Serve the Longest Queue polling model,
and of any chain with one unbounded direction.

The names in ``__all__`` are the public interface. Every submodule is private.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from symbolic_jsq.errors import ComputationError, InputError, UnstableError

if TYPE_CHECKING:
    from symbolic_jsq.api.chain import Chain
    from symbolic_jsq.api.chain_solution import ChainSolution
    from symbolic_jsq.api.closed_form import ClosedForm, Derivation
    from symbolic_jsq.api.curves import Design, Series
    from symbolic_jsq.api.model import Model
    from symbolic_jsq.api.pgf_system import PGFSystem
    from symbolic_jsq.api.qbd import QBD
    from symbolic_jsq.api.solution import Solution
    from symbolic_jsq.api.sweeping import Sweep, sweep
    from symbolic_jsq.api.verification import Verification, verify

__version__ = "0.1.0"
__all__ = [
    "QBD",
    "Chain",
    "ChainSolution",
    "ClosedForm",
    "ComputationError",
    "Derivation",
    "Design",
    "InputError",
    "Model",
    "PGFSystem",
    "Series",
    "Solution",
    "Sweep",
    "UnstableError",
    "Verification",
    "sweep",
    "verify",
]

# Imported on first use, so that the command line starts quickly.
_HOMES = {
    "Chain": "chain",
    "ChainSolution": "chain_solution",
    "ClosedForm": "closed_form",
    "Derivation": "closed_form",
    "Design": "curves",
    "Series": "curves",
    "Model": "model",
    "PGFSystem": "pgf_system",
    "QBD": "qbd",
    "Solution": "solution",
    "Sweep": "sweeping",
    "sweep": "sweeping",
    "Verification": "verification",
    "verify": "verification",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.api.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
