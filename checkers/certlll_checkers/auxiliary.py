"""How auxiliary events meet bad events: Γ(E), and the set B^E of bad events that can occur without E."""

from .dependency import SharedVariables
from .events import Event, Forbidden, Space
from .instance import Instance
from .limits import Deadline, listable


def implies(bad: Event, auxiliary: Event, space: Space, deadline: Deadline) -> bool:
    """Whether Pr(bad and not auxiliary) = 0. Given their shared variables, the two are independent."""
    if isinstance(bad, Forbidden) and isinstance(auxiliary, Forbidden):
        demanded = set(zip(bad.scope, bad.values, strict=True))
        wanted = zip(auxiliary.scope, auxiliary.values, strict=True)
        return all((i, v) in demanded or space[i].weight(v) == space[i].total for i, v in wanted)
    shared = sorted(set(bad.scope) & set(auxiliary.scope))
    local = {i: space[i] for i in (*bad.scope, *auxiliary.scope)}
    waiting: list[tuple[int, ...]] = [()]
    while waiting:
        deadline.check()
        values = waiting.pop()
        given = local | {i: space[i].fixed_to(v) for i, v in zip(shared, values, strict=False)}
        if bad.probability(given) > 0 and auxiliary.probability(given) < 1:
            if len(values) == len(shared):
                return False
            waiting += [(*values, v) for v in space[shared[len(values)]].support()]
    return True


def surroundings(
    instance: Instance, system: SharedVariables, deadline: Deadline
) -> list[tuple[set[int], set[int]]]:
    """For each auxiliary event E: the events of Γ(E) in B^E, and those of Γ(E) outside it.

    An event outside Γ(E) is in B^E unless E is certain, and then the first set is empty.
    """
    result, entries = [], 0
    for event, _ in instance.auxiliary:
        deadline.check()
        near = {bad for variable in event.scope for bad in system.events_on.get(variable, ())}
        entries += len(near)
        listable(entries // 2)
        implying = {bad for bad in near if implies(instance.events[bad], event, instance.space, deadline)}
        result.append((near - implying, implying))
    return result
