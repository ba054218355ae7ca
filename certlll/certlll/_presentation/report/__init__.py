"""`report`: verify a certificate, then draw it. The other modules here load only when a page is made."""

import os
from collections.abc import Iterable
from dataclasses import dataclass
from importlib.util import find_spec

from certlll_checkers.errors import InputError
from certlll_checkers.verdict import Verdict

from ..._basics import feedback
from ..._basics.arguments import Number, optional_integer
from ..._basics.files import PathLike, write_atomically
from ..._model.docstrings import with_shared_arguments
from ..._model.graphs import Blocks, VertexValues
from ..._model.input import InputLike
from ..._operations.verify import CertificateLike, Checked, check, check_files, demands_of


@dataclass(frozen=True)
class Report:
    """A verdict, and the text of its page."""

    verdict: Verdict
    page: str


@with_shared_arguments
def report(
    input: InputLike,
    certificate: CertificateLike,
    output: PathLike,
    *,
    require: str | Iterable[str] = (),
    strict: bool = False,
    colors: int | str | None = None,
    p: Number | None = None,
    probabilities: VertexValues | None = None,
    blocks: Blocks | None = None,
    weights: VertexValues | None = None,
    t: int | None = None,
    index: int | None = None,
    eps: Number | None = None,
    delta: Number | None = None,
    error: Number | None = None,
    share: Number | None = None,
    lopsided: bool | None = None,
    z3: bool = False,
    format: str | None = None,
    lenient: bool = False,
    header: bool | None = None,
    time_limit: float | None = None,
    threads: int | None = None,
) -> Verdict:
    """Check a certificate as `verify` does, write one self-contained HTML page, and return the verdict.

    Unless the certificate is verified, the page gives the reason and draws nothing.

    Args:
        $input
        certificate: A `Certificate`, its path, bytes or dict; or a SAT solver's output, as a path or bytes.
        output: The path of the page. An earlier page is replaced, but never an input.
        require: The kinds of claim that must be there, such as "solution" or ["solution", "criterion"].
        strict: Whether to reject any choice of the certificate that you did not pin.
        colors: The number of colors that must be claimed.
        p: For a graph, the probability that every event must have.
        probabilities: For a graph, the events' probabilities with which the certificate was made.
        $blocks
        weights: For a transversal, the vertices' weights with which the certificate was made.
        t: For a splitting, the most neighbors of one color.
        index: Which graph of a file of several must be meant, counted from 0.
        eps: The least slack of a criterion, or the most of a refutation.
        delta: The largest δ of a bound on the cost.
        error: The largest error of a fooling distribution.
        share: The least share of the average weight that a transversal must claim.
        lopsided: Whether claims must speak of the lopsided dependency (True) or the ordinary one (False).
        z3: Whether the solver z3 must confirm the inequalities of a criterion too.
        $reading
        time_limit: The seconds for the check, and as many again for the page's estimates.
        threads: The most threads for the estimates; by default, all cores. The page does not depend on it.

    `help(certlll.verify)` says more about all but `output` and `threads`.

    Raises:
        InputError: the extra `report` is not installed, the input cannot be read, or the page cannot be written.

    >>> import certlll, pathlib, tempfile
    >>> instance = certlll.Instance()
    >>> instance.avoid(certlll.AllEqual([instance.variable(name, 3) for name in ("left", "right")]))
    >>> certificate = certlll.solve(instance).certificate
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     page = pathlib.Path(folder, "page.html")
    ...     verdict = certlll.report(instance, certificate, page, require="solution")
    ...     print(verdict.status, "<h1>VERIFIED</h1>" in page.read_text("utf-8"))
    verified True
    """
    require_extra()
    if not isinstance(output, str | os.PathLike):
        raise InputError(f"expected a path for the page, found {type(output).__name__}.")
    check_files(output, input, certificate, probabilities, blocks, weights)
    demands = demands_of(
        require=require,
        strict=strict,
        colors=colors,
        p=p,
        probabilities=probabilities,
        blocks=blocks,
        weights=weights,
        t=t,
        index=index,
        eps=eps,
        delta=delta,
        error=error,
        share=share,
        lopsided=lopsided,
        header=header,
        time_limit=time_limit,
    )
    checked = check(input, certificate, demands, z3=z3, format=format, lenient=lenient, header=header)
    drawn = draw(checked, threads)
    write_atomically(output, drawn.page.encode())
    return drawn.verdict


def require_extra() -> None:
    """Refuse to start a check whose page could not be made."""
    for module in ("jinja2", "matplotlib"):
        if find_spec(module) is None:
            raise InputError(f"a report needs {module}. Run: pip install 'certlll[report]'")


def draw(checked: Checked, threads: int | None) -> Report:
    """Make the page of a finished check. If a limit stops the drawing, the page with the statements alone stands."""
    threads = optional_integer("threads", threads, 1)
    feedback.stage("drawing")
    from .page import page

    feedback.listener().best_so_far(lambda: Report(checked.verdict, page(checked, threads, pictures=False)))
    return Report(checked.verdict, page(checked, threads, pictures=True))


def unchecked(input_name: str, certificate_name: str, verdict: Verdict) -> Report:
    """The report on a check that was stopped."""
    from .page import render

    return Report(verdict, render(input_name, certificate_name, verdict))
