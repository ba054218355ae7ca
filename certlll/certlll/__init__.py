"""The Lovász Local Lemma, with certificates and an independent checker.

The names in `__all__` are the public API. Everything else, in this package and in its `certlll_*`
companions, is internal.
"""

from certlll_checkers.errors import InputError
from certlll_checkers.verdict import Claim, Verdict

from ._analyze import Analysis, CriterionResult, analyze
from ._applications import Coloring
from ._audit import Audit, AuditedClaim, audit
from ._batch import Batch, JobResult, batch
from ._certificate import Certificate
from ._colorings import nonrepetitive, split
from ._events import AllEqual, Automaton, EqualSequences, Event, Forbidden, Oracle, Predicate, Sum, Table
from ._feedback import InputWarning
from ._fool import Fooling, fool
from ._generate import generate
from ._info import Info, info
from ._input import Input, read
from ._instance import Instance
from ._polynomial import independence_polynomial
from ._report import report
from ._solve import Solution, Stage, solve
from ._transversal import Transversal, strong_color, transversal
from ._verify import verify
from ._wdags import Wdag, WdagFamily, wdags

__version__ = "0.1.0"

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
    "fool",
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
