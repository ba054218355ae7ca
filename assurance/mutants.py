"""Small changes to the checker's functions, each of which some test should notice."""

import ast
import copy
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import takewhile
from pathlib import Path

_SWAPS: dict[type, type] = {
    **{
        a: b
        for pair in [(ast.Lt, ast.LtE), (ast.Gt, ast.GtE), (ast.Add, ast.Sub)]
        for a, b in (pair, pair[::-1])
    },
    ast.Eq: ast.GtE,
    ast.NotEq: ast.Gt,
    ast.Mult: ast.Add,
    ast.BitAnd: ast.BitOr,
    ast.BitOr: ast.BitAnd,
}
_NAMES = {"all": "any", "any": "all", "min": "max", "max": "min"}
_REFUSALS = ("require", "fail")
_WORD = re.compile(r"\w+|[<>=!]+|.")
_CONTEXT = 32


def _agreeing(first: list[str], second: list[str]) -> int:
    """The length of the common prefix."""
    return sum(1 for _ in takewhile(bool, map(str.__eq__, first, second)))


@dataclass(frozen=True)
class Mutant:
    path: Path
    function: ast.FunctionDef
    old: ast.AST
    new: ast.AST
    head: ast.AST
    """The enclosing statement, or its condition."""
    is_guard: bool
    """Whether it removes or changes a check, and not a computation."""

    @property
    def lines(self) -> range:
        return range(self.head.lineno, self.head.end_lineno + 1)

    @property
    def change(self) -> str:
        """The changed words with some around them, as in `0 «< → <=» eps`. It holds no line number."""
        changed = copy.deepcopy(self.head, {id(self.old): self.new})
        old, new = (_WORD.findall(" ".join(ast.unparse(node).split())) for node in (self.head, changed))
        start = _agreeing(old, new)
        end = _agreeing(old[start:][::-1], new[start:][::-1])
        before, after = "".join(old[:start]), "".join(old[len(old) - end :])
        gone, come = ("".join(words[start : len(words) - end]).strip() for words in (old, new))
        return (
            f"{before[-_CONTEXT:]}«{gone[: 2 * _CONTEXT]} → {come[: 2 * _CONTEXT]}»{after[:_CONTEXT]}".strip()
        )

    def module(self) -> ast.Module:
        """The mutated function at its own lines, alone in a class so that it can call super()."""
        changed = copy.deepcopy(self.function, {id(self.old): ast.copy_location(self.new, self.old)})
        if "super()" in ast.unparse(self.function):  # even if it drops that call, it keeps the closure
            changed.body += ast.parse("__class__").body
        module = ast.parse("class Mutated: pass")
        module.body[0].body = [changed]
        return ast.fix_missing_locations(module)


def _is_refusal(node: ast.AST) -> bool:
    call = node.value if isinstance(node, ast.Expr) else None
    called = call.func if isinstance(call, ast.Call) else None
    return isinstance(node, ast.Raise) or getattr(called, "id", getattr(called, "attr", "")) in _REFUSALS


def _changes(node: ast.AST) -> Iterator[ast.AST]:
    match node:
        case ast.Compare(left, ops, rest):
            for k, op in enumerate(ops):
                if type(op) in _SWAPS:
                    yield ast.Compare(left, [*ops[:k], _SWAPS[type(op)](), *ops[k + 1 :]], rest)
        case ast.BoolOp(op, values):
            for k in range(len(values)):
                others = values[:k] + values[k + 1 :]
                yield ast.BoolOp(op, others) if others[1:] else others[0]
        case ast.BinOp(left, op, right) if type(op) in _SWAPS:
            yield ast.BinOp(left, _SWAPS[type(op)](), right)
        case ast.UnaryOp(ast.Not() | ast.USub(), operand):
            yield operand
        case ast.Call(ast.Name(name), args, keywords) if name in _NAMES:
            yield ast.Call(ast.Name(_NAMES[name], ast.Load()), args, keywords)
        case ast.Expr(ast.Call()) | ast.AugAssign() | ast.Continue() | ast.Break() if not _is_refusal(node):
            yield ast.Pass()
        case ast.Constant(bool(value)):
            yield ast.Constant(not value)
        case ast.Constant(int(value)):
            yield ast.Constant(value + 1)


def _walk(node: ast.AST, head: ast.AST, is_guard: bool) -> Iterator[tuple[ast.AST, ast.AST, ast.AST, bool]]:
    """Annotations, defaults and the wording of messages are left alone."""
    if isinstance(node, ast.stmt):
        head, is_guard = getattr(node, "test", getattr(node, "iter", node)), False
    elif isinstance(node, ast.withitem):
        head = node.context_expr
    children = list(ast.iter_child_nodes(node))
    if _is_refusal(node):
        yield node, ast.Pass(), head, True
        is_require = isinstance(node, ast.Expr) and ast.unparse(node).startswith("require(")
        children, is_guard = node.value.args[:1] if is_require else [], True
    elif isinstance(node, ast.FunctionDef):
        children = list(node.body)
    elif isinstance(node, ast.AnnAssign):
        children = [node.value] if node.value else []
    elif isinstance(node, ast.JoinedStr):
        children = []
    is_guard |= isinstance(node, ast.If) and _is_refusal(node.body[0])
    yield from ((node, new, head, is_guard) for new in _changes(node))
    for child in children:
        yield from _walk(child, head, is_guard)


def is_within(name: str, paths: Iterable[Path]) -> bool:
    """Whether the mutant of this name is in one of these files or folders, which are relative to the package."""
    file, _, _ = name.partition(" ")
    return any(map(Path(file).is_relative_to, paths))


def mutants(package: Path) -> dict[str, Mutant]:
    """By name: the file, the function, the change, and a number if those do not tell it apart."""
    named, seen = {}, Counter[str]()
    for path in sorted(package.rglob("*.py")):
        for top in ast.parse(path.read_text()).body:
            for function in top.body if isinstance(top, ast.ClassDef) else [top]:
                for found in (
                    _walk(function, function, False) if isinstance(function, ast.FunctionDef) else ()
                ):
                    mutant = Mutant(path, function, *found)
                    name = f"{path.relative_to(package).as_posix()} {function.name}: {mutant.change}"
                    seen[name] += 1
                    named[name + f" #{seen[name]}" * (seen[name] > 1)] = mutant
    return named
