"""Models of sums beside an earlier release, and at ten times their size. These rows give processor time."""

from collections.abc import Iterator

from harness import Row
from ordinary_models import beside_release, criterion_of, model, timed


def rows() -> Iterator[Row]:
    yield float_rounding_row()
    yield beside_release(
        "2,000 sums of 100 fair bits, discrepancy 42: build, solve, verify",
        model("discrepancy", 2000),
        tenfold=model("discrepancy", 20_000),
    )
    yield beside_release(
        "rounding an LP, 50 × 1,000, two-digit weights: build, solve, verify",
        model("rounding", 50),
        tenfold=model("rounding", 500),
    )


def float_rounding_row() -> Row:
    """The release refuses this one, so its peer is the yardstick."""
    now = timed(model("float_rounding", 500))
    growth = timed(model("float_rounding", 5000)).seconds / now.seconds
    note = f"{criterion_of(now)}; ten times the size takes {growth:.1f}× the time"
    return Row("rounding an LP, 500 × 10,000, float weights: build, solve, verify", now, note=note)
