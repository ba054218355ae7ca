"""Matching a theorem's expression against a part of a goal."""

from certlll_checkers.symbolic.expression import Expr


def matched(pattern: Expr, target: Expr) -> dict[str, Expr] | None:
    """Values for the pattern's variables that make it the target, symbol for symbol."""
    values: dict[str, Expr] = {}
    return values if _extend(values, pattern, target) else None


def _extend(values: dict[str, Expr], pattern: Expr, target: Expr) -> bool:
    if pattern.op == "var":
        return values.setdefault(pattern.name, target) is target
    if not pattern.variables:
        return pattern is target
    if pattern.op != target.op or pattern.body is not target.body or len(pattern.args) != len(target.args):
        return False
    return all(_extend(values, own, other) for own, other in zip(pattern.args, target.args, strict=True))
