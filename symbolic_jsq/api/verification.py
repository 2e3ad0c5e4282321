"""The function ``verify``."""

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

from symbolic_jsq.errors import InputError
from symbolic_jsq.jsq.model.scenarios import Defaults
from symbolic_jsq.measures.columns import split_names
from symbolic_jsq.reading.text import Source
from symbolic_jsq.verification.report import Verification

if TYPE_CHECKING:
    from symbolic_jsq.api.chain import Chain
    from symbolic_jsq.chain.instance import Instance
    from symbolic_jsq.verification.files import Verifier

__all__ = ["Verification", "verify"]


def verify(
    file: Source | None = None,
    *,
    lam: Any = None,
    mu: Any = None,
    p: Any = None,
    q: Any = None,
    queues: int | None = None,
    counts: Any = None,
    encoding: str | None = None,
    model: "Chain | None" = None,
    indices: str | Iterable[str] = (),
    notation: str | Iterable[str] | Mapping[str, str] = (),
    strict: bool = False,
) -> Verification:
    """Check a manuscript, a file of equations or a table of values. With no file, check our own solution.

    ``file`` is a path or an open file. Parameters that are not given are the general model's symbols.

    >>> import io
    >>> [check] = verify(io.StringIO("lam*P[0,(1;0,0)] = mu_2*P[1,(1;1,1)]")).checks
    >>> check.verdict, check.detail
    ('wrong', 'the coefficient of P[1,(1;1,1)] is mu_2 but must be mu_1. Correct: lam*P[0,(1;0,0)] = ...')
    """
    from symbolic_jsq.api.chain import Chain
    from symbolic_jsq.verification.declared import Declared
    from symbolic_jsq.verification.files import run_verification

    given = Defaults(lam, mu, p, q)
    if model is not None and (
        not isinstance(model, Chain) or any(each is not None for each in (*given, queues, counts))
    ):
        raise InputError("model is a Chain in place of lam, mu, p, q and queues: give its constants to Chain.load.")
    verifier = verifier_for(None if model is None else model._instance, given, queues, counts, indices)
    return run_verification(file, verifier, encoding, Declared(notation), strict)


def verifier_for(
    chain: "Instance | None", given: Defaults, queues: Any, counts: Any, indices: str | Iterable[str]
) -> "Verifier":
    names = [name for name in split_names(indices) if name]
    if chain is not None:
        from symbolic_jsq.verification.files import ChainVerifier

        return ChainVerifier(chain, names)
    if names:
        raise InputError("The indices are for a chain's variables: name one with --model, or drop them.")
    from symbolic_jsq.jsq.verification.verifier import QueueVerifier

    return QueueVerifier(given, queues, counts)
