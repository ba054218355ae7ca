"""Claim `execution`: a log is a Moser-Tardos execution on a table, and it ends in the solution.

In the history wdag, the nodes with an edge into node t that involve variable i are the earlier resamplings
of i. Their number is the row that the replay has reached, so the replay evaluates each label on the
configuration X_{v,R} by which compatibility is defined.
"""

from collections import Counter
from dataclasses import dataclass

from ..errors import Rejected, require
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


def check(claim: Node, context: Context) -> Execution:
    instance = context.instance
    fields = claim.fields("kind", "table", "log")
    table = ResamplingTable.read(fields["table"], instance)
    log = fields["log"].integers(0, len(instance.events) - 1)
    values = list(table.first_row)
    row: Counter[int] = Counter()
    for step, label in enumerate(log):
        context.deadline.check()
        event = instance.events[label]
        if not event.occurs(values):
            raise Rejected(f"step {step} resamples {instance.event_name(label)}, which does not occur then")
        for variable in event.scope:
            row[variable] += 1
            values[variable] = table.entry(variable, row[variable])
    all_read = all(len(column) == row[variable] for variable, column in table.later.items())
    require(all_read, "the table lists entries that the log never reads")
    require(
        values == claimed_solution(context), "the execution does not end in the assignment of the solution"
    )
    return Execution(len(log), setting=context.events_setting)
