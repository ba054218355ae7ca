"""A family of your own: color 1 to n so that no arithmetic progression of 8 terms has one color.

The progressions are never listed. The class looks only at those through the numbers that have just changed.
"""

import certlll

NUMBERS = 300
TERMS = 8
COLORS = ["red", "green", "blue"]


class Progressions(certlll.EventFamily):
    def violated(self, values, changed):
        for name in changed:
            for step in range(1, (NUMBERS - 1) // (TERMS - 1) + 1):
                run = [name, *alike(values, name, step), *alike(values, name, -step)]
                if len(run) >= TERMS:
                    yield run[:TERMS]


def alike(values, name, step):
    """The numbers that follow one at this step, for as long as they have its color."""
    number = int(name) + step
    while 1 <= number <= NUMBERS and values[str(number)] == values[name]:
        yield str(number)
        number += step


instance = certlll.Instance()
for number in range(1, NUMBERS + 1):
    instance.variable(str(number), COLORS)
instance.avoid(Progressions())

solution = certlll.solve(instance, seed=1)
print(f"{solution.status} after {solution.resamplings} resamplings")
print("checked:", solution.checked)
print("not checked:", solution.unchecked)
