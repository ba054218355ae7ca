"""Claim `execution`: a log is a Moser-Tardos execution on a table, and it ends in the solution.

In the history wdag, the nodes with an edge into node t that involve variable i are the earlier resamplings
of i. Their number is the row that the replay has reached, so the replay evaluates each label on the
configuration X_{v,R} by which compatibility is defined.

A variable of a permutation takes its entry by a swap (Harris and Srinivasan, 2014). Nothing is then said of wdags.
"""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from ..errors import Rejected, require
from ..permutations import Permuted
from ..readers.strict_json import Node
from .context import Context
from .established import Established, counted
from .solution import claimed_solution
from .table import ResamplingTable


@dataclass(frozen=True)
class Execution(Established):
    resamplings: int

    def words(self) -> str:
        return (
            f"the log of {counted(self.resamplings, 'resampling')} is a Moser-Tardos execution on the given table: "
            "its history wdag is compatible with the table, and it ends in the solution."
        )


@dataclass(frozen=True)
class ExecutionBySwaps(Established):
    resamplings: int

    def words(self) -> str:
        return (
            f"the log of {counted(self.resamplings, 'resampling')} is a Moser-Tardos execution with swaps: "
            "each event occurs when it is resampled, and the swaps end in the solution."
        )


class _Configuration:
    """The current values. `first` has, for each variable of a permutation, the first variable of that one."""

    def __init__(self, values: Sequence[int], first: Mapping[int, int]) -> None:
        self.values = list(values)
        self._first = first
        self._holder = {(first[variable], values[variable]): variable for variable in first}

    def resample(self, drawn: Mapping[int, int]) -> None:
        """Give each variable in turn its value. Require that no swap undoes an earlier one."""
        for variable, value in drawn.items():
            if variable in self._first:
                first = self._first[variable]
                partner = self._holder[first, value]
                self.values[partner] = self.values[variable]
                self._holder[first, self.values[partner]] = partner
                self._holder[first, value] = variable
            self.values[variable] = value
        is_kept = all(self.values[variable] == value for variable, value in drawn.items())
        require(is_kept, "a resampling draws one value of a permutation twice")


def check(claim: Node, context: Context) -> Execution | ExecutionBySwaps:
    instance = context.any_instance
    fields = claim.fields("kind", "table", "log")
    table = ResamplingTable.read(fields["table"], instance)
    log = fields["log"].integers(0, len(instance.events) - 1)
    current = _Configuration(table.first_row, instance.first if isinstance(instance, Permuted) else {})
    row: Counter[int] = Counter()
    for step, label in enumerate(log):
        context.deadline.check()
        event = instance.events[label]
        if not event.occurs(current.values):
            raise Rejected(f"step {step} resamples {instance.event_name(label)}, which does not occur then")
        row.update(event.scope)
        current.resample(table.view(event.scope, row))
    all_read = all(len(column) == row[variable] for variable, column in table.later.items())
    require(all_read, "the table lists entries that the log never reads")
    require(
        current.values == claimed_solution(context),
        "the execution does not end in the assignment of the solution",
    )
    kind = ExecutionBySwaps if context.has_permutations else Execution
    return kind(len(log), setting=context.events_setting)
