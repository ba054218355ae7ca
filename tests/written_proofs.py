"""Certificates for claim files from hand-written proofs, which list only the steps that are not routine."""

import json
import warnings
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import combinations, product
from string import ascii_letters
from unittest.mock import patch

import certlll
from certlll_checkers.claims import audited
from certlll_checkers.errors import Rejected, Undecided
from certlll_checkers.limits import Deadline
from certlll_checkers.readers.strict_json import Malformed, Node
from certlll_checkers.symbolic.algebra import Algebra
from certlll_checkers.symbolic.expression import Expr, variable
from certlll_checkers.symbolic.parser import parse_expression
from certlll_checkers.symbolic.rules import Goal, apply
from random_goals import json_of
from support import forged, text_input

LETTERS = {name: variable(name) for name in [*ascii_letters, "i1", "tolerance"] if name != "e"}
_FORMULA_KEYS = ("whole", "tail", "at", "least", "expr", "part", "by")
_REFUSALS = (Rejected, Malformed, Undecided)


def formula(text):
    """An expression in which each letter but e is a variable."""
    return parse_expression(str(text), LETTERS)


def encoded(expr):
    """An expression, or its text, as a certificate writes it."""
    return json_of(expr if isinstance(expr, Expr) else formula(expr))


def values(**texts):
    return {name: encoded(text) for name, text in texts.items()}


def step(rule, **fields):
    """A trailing underscore in a key is dropped."""
    given = {key.rstrip("_"): encoded(x) if key in _FORMULA_KEYS else x for key, x in fields.items()}
    return {"rule": rule, **given}


def _routine_steps(goal):
    if goal.relation == "defined":
        yield step("conditions")
        return
    yield step("interval")
    yield step("series", order=0)
    for count in (1, 2):
        for facts in combinations(goal.domain.facts, count):
            for signs in product([1, -1], repeat=count):
                pairs = zip(signs, map(encoded, facts), strict=True)
                yield step("linear", multipliers=list(map(list, pairs)))


def _routine_proof(goal):
    """A proof by conditions, enclosures, and the sum or difference of two facts; or None."""
    for first in _routine_steps(goal):
        with suppress(*_REFUSALS):
            proofs = list(map(_routine_proof, apply(goal, Node(first), Deadline())))
            return None if None in proofs else [first, *(one for proof in proofs for one in proof)]
    return None


@dataclass
class Attempt:
    """The checker's verdict on some entries, after the routine steps have been put into their proofs."""

    verdict: certlll.Verdict = None
    outcomes: Sequence = ()
    """Each entry's kind, and what it establishes if its proofs are right."""
    stuck: Goal | None = None
    """The first goal that was not routine, and for which no written step was left."""

    def complete(self, goals, proof, deadline, theorems):
        """Stands in for `check_proof`. It gives each written step to the next goal that is not routine."""
        written = proof.value[::-1]
        steps = proof.value
        steps.clear()
        waiting = goals[::-1]
        while waiting:
            goal = waiting.pop()
            routine = _routine_proof(goal)
            if routine is not None:
                steps += routine
            elif written:
                steps.append(written.pop())
                waiting += reversed(apply(goal, Node(steps[-1]), deadline, theorems))
            else:
                self.stuck = self.stuck or goal
                steps.append(next(_routine_steps(goal)))
        steps += reversed(written)
        return False

    @property
    def words(self):
        """The last verified statement."""
        assert self.verdict, (self.verdict.reason, self.stuck and encoded(self.stuck.expr))
        return self.verdict.claims[-1].statement

    @property
    def reason(self):
        """Why the entries are rejected."""
        assert self.verdict.status == "rejected"
        return self.verdict.reason

    def fails_at(self, text):
        """Whether it is rejected for want of a proof of a goal, such as `x - 1 >=` or `1/x defined`."""
        expr, _, relation = text.rpartition(" ")
        assert self.reason and self.stuck is not None, self.reason
        found = (encoded(self.stuck.expr), self.stuck.relation)
        assert relation == self.stuck.relation, found
        assert Algebra(Deadline()).value(self.stuck.expr - formula(expr)) == 0, found
        return True


def claims_input(*bodies):
    """A claim file with the claims c, c1, c2 and so on."""
    text = "".join(f"[[claim]]\nname = 'c{number or ''}'\n{body}\n" for number, body in enumerate(bodies))
    return text_input(text, "claims")


def toml(**keys):
    return "".join(f"{key} = {json.dumps(x, ensure_ascii=False)}\n" for key, x in keys.items())


def attempt(bodies, *entries):
    """Complete the proofs of the entries for one claim or a list of claims, and verify them."""
    given = claims_input(*([bodies] if isinstance(bodies, str) else bodies))
    named = [json.loads(json.dumps(entry)) for entry in entries]
    result = Attempt()
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", certlll.InputWarning)
        for entry, name in zip(named, given._parsed.statements, strict=True):
            entry["name"] = name
        with patch.object(audited, "check_proof", result.complete), suppress(*_REFUSALS):
            result.outcomes = audited.check_all(given._parsed, list(map(Node, named)), Deadline())
        result.verdict = certlll.verify(given, forged(given, *named))
    return result


def inequality(*steps, witness=None, **more):
    return {"kind": "inequality", "witness": witness or {}, "weights": {}, "proof": list(steps)} | more
