"""Deciding claims that are given as text, with the checker's word on every finding."""

from certlll_checkers.claims.audited import check_all
from certlll_checkers.limits import Deadline
from certlll_checkers.readers.strict_json import Node
from certlll_checkers.symbolic.theorems import cited_name
from certlll_proofs.audit import decide
from certlll_proofs.steps import encode
from support import text_input


def claim(prove, assume=(), *, integers="", reals="", name="c", **keys):
    """The text of one claim. Each letter of `integers` and `reals` is a variable."""
    table = {"name": name, "integers": list(integers), "reals": list(reals), "assume": list(assume)}
    entries = table | {"prove": prove} | keys
    return "[[claim]]\n" + "".join(f"{key} = {value!r}\n" for key, value in entries.items() if value)


def findings(text):
    file = text_input(text, "claims")._parsed
    proved = {}
    found = []
    for name, statement in file.statements.items():
        cited = {cited_name(earlier): proved[earlier] for earlier in statement.using if earlier in proved}
        found.append(decide(statement, None, cited))
        if found[-1].kind == "inequality":
            proved[name] = statement.theorem(trusts_z3=False)
    entries = [
        Node({"kind": one.kind, "name": name} | encode(one.evidence))
        for name, one in zip(file.statements, found, strict=True)
    ]
    check_all(file, entries, Deadline())
    return found


def finding(*args, **keys):
    (found,) = findings(claim(*args, **keys))
    return found
