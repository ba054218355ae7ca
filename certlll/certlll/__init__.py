"""The Lovász Local Lemma, with certificates and an independent checker.

The names in `__all__` are the public API. Everything else, in this package and in its `certlll_*`
companions, is internal.

Start with `solve`, which finds values that avoid every bad event; `analyze`, which decides whether the lemma
applies; and `verify`, which checks the certificate of either. They take a file, or an `Instance` that you build.
"""

from certlll_checkers.errors import InputError
from certlll_checkers.verdict import Claim, Verdict

from ._basics.feedback import InputWarning
from ._basics.version import VERSION as _VERSION
from ._batch import Batch, JobResult, batch
from ._model.certificate import Certificate
from ._model.event_family import EventFamily
from ._model.events import (
    AllEqual,
    Automaton,
    EqualSequences,
    Event,
    Forbidden,
    Oracle,
    Predicate,
    Sum,
    Table,
)
from ._model.input import Input, from_clauses, from_sets, read
from ._model.instance import Instance
from ._model.wdag import Wdag
from ._operations.analyze import Analysis, CriterionResult, analyze
from ._operations.audit import Audit, AuditedClaim, audit
from ._operations.colorings import color, nonrepetitive, split
from ._operations.export import Export, export
from ._operations.fool import Fooling, fool
from ._operations.from_latex import from_latex
from ._operations.generate import generate
from ._operations.info import Info, info
from ._operations.on_graphs import Coloring
from ._operations.polynomial import independence_polynomial
from ._operations.solve import Solution, solve
from ._operations.stages import Stage
from ._operations.transversal import Transversal, strong_color, transversal
from ._operations.verify import verify
from ._operations.wdags import WdagFamily, wdags
from ._presentation import notebook as _notebook
from ._presentation.report import report

__version__ = _VERSION
_notebook.enable()

__all__ = [
    "AllEqual",
    "Analysis",
    "Audit",
    "AuditedClaim",
    "Automaton",
    "Batch",
    "Certificate",
    "Claim",
    "Coloring",
    "CriterionResult",
    "EqualSequences",
    "Event",
    "EventFamily",
    "Export",
    "Fooling",
    "Forbidden",
    "Info",
    "Input",
    "InputError",
    "InputWarning",
    "Instance",
    "JobResult",
    "Oracle",
    "Predicate",
    "Solution",
    "Stage",
    "Sum",
    "Table",
    "Transversal",
    "Verdict",
    "Wdag",
    "WdagFamily",
    "analyze",
    "audit",
    "batch",
    "color",
    "export",
    "fool",
    "from_clauses",
    "from_latex",
    "from_sets",
    "generate",
    "independence_polynomial",
    "info",
    "nonrepetitive",
    "read",
    "report",
    "solve",
    "split",
    "strong_color",
    "transversal",
    "verify",
    "wdags",
]
