"""`report`: verify a certificate, then draw it. The other modules here load only when a page is made."""

import os
from collections.abc import Iterable
from importlib import import_module

from certlll_checkers import verdict
from certlll_checkers.errors import InputError

from ..._basics import feedback
from ..._basics.arguments import Number, positive_integer
from ..._basics.files import PathLike, check_writable, write_atomically
from ..._model.graphs import Blocks, VertexValues
from ..._model.input import Input, InputLike, as_input
from ..._operations.verify import CertificateLike, certificate_bytes, demands_of


def _require_extra() -> None:
    for module in ("jinja2", "matplotlib"):
        try:
            import_module(module)
        except ImportError:
            raise InputError(f"a report needs {module}. Run: pip install 'certlll[report]'") from None


def _check_files(output: PathLike, *inputs: object) -> None:
    if not isinstance(output, str | os.PathLike):
        raise InputError(f"expected a path for the page, found {type(output).__name__}.")
    paths = [os.fspath(given) for given in inputs if isinstance(given, str | os.PathLike)]
    if paths.count("-") > 1:
        raise InputError("only one file can be standard input.")
    try:
        check_writable(output, *paths, *(given._source.name for given in inputs if isinstance(given, Input)))
    except OSError as error:
        raise InputError(f"{error.filename}: {error.strerror}") from None


def report(
    input: InputLike,
    certificate: CertificateLike,
    output: PathLike,
    *,
    require: str | Iterable[str] = (),
    colors: int | str | None = None,
    p: Number | None = None,
    probabilities: VertexValues | None = None,
    blocks: Blocks | None = None,
    weights: VertexValues | None = None,
    t: int | None = None,
    index: int | None = None,
    z3: bool = False,
    format: str | None = None,
    lenient: bool = False,
    time_limit: float | None = None,
    threads: int | None = None,
) -> verdict.Verdict:
    """Check a certificate as `verify` does, write one self-contained HTML page, and return the verdict.

    Unless the certificate is verified, the page gives the reason and draws nothing.

    Raises:
        InputError: the extra `report` is not installed, the input cannot be read, or the page cannot be written.
    """
    _require_extra()
    _check_files(output, input, certificate, probabilities, blocks, weights)
    workers = None if threads is None else positive_integer("threads", threads)
    # Each file is read once, so that what is drawn is what was checked.
    demands = demands_of(
        require=require,
        colors=colors,
        p=p,
        probabilities=probabilities,
        blocks=blocks,
        weights=weights,
        t=t,
        index=index,
        time_limit=time_limit,
    )
    name, data = certificate_bytes(certificate)
    given = as_input(input, format, lenient)
    parsed = given._parsed
    feedback.stage("verifying")
    result = verdict.verify(parsed, name, data, demands, z3=z3)
    feedback.stage("drawing")
    from .page import page

    write_atomically(output, page(given, name, data, demands, result, workers).encode())
    return result
