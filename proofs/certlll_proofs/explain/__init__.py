"""A verified proof as a few lines that a mathematician could put in a paper.

The words are read off the proof's tree. They leave out that terms are defined, and what is evident or bookkeeping.
"""

from collections.abc import Iterator, Mapping

from certlll_checkers.claims.audited import shown_by, supplied_weights
from certlll_checkers.errors import quote
from certlll_checkers.limits import Deadline
from certlll_checkers.readers.claim_file import read_statement
from certlll_checkers.readers.strict_json import Node
from certlll_checkers.symbolic.expression import Expr, decode
from certlll_checkers.symbolic.statement import Statement
from certlll_checkers.symbolic.theorems import AXIOMS, Theorems

from ..printing import formula, integer
from . import citations
from .narration import Narrator, indented
from .summary import listed, methods
from .tree import replay


def explanation(statement: Statement, entry: Node, cited: Theorems, deadline: Deadline) -> str:
    """The proof in a certificate's entry of kind inequality, least or onward, which the checker has accepted.

    `cited` has the earlier claims that it may use. Raises Undecided at the deadline.
    """
    kind = entry.get("kind").text()
    shown = shown_by(entry, statement, deadline)
    if kind == "inequality":
        return "\n".join([*_choices(statement, shown, entry), *_proof(shown, entry, cited, deadline)])
    start = int(entry.get("value").rational())
    lines = [f"Let {statement.least} >= {integer(start, abridge=True)}."]
    lines += _proof(shown, entry, cited, deadline)
    if kind == "least":
        lines.append(
            f"At {statement.least} = {integer(start - 1, abridge=True)} the claim has a counterexample."
        )
    return "\n".join(lines)


def _choices(statement: Statement, shown: Statement, entry: Node) -> Iterator[str]:
    """The constants of `find`, and the threshold of `eventually`."""
    if statement.constants:
        values = entry.get("constants").members().items()
        yield f"Take {listed([f'{name} = {formula(decode(node, {}))}' for name, node in values])}."
    bounds = shown.assumptions[len(statement.assumptions) :]
    if bounds:
        yield f"Let {statement.eventually} be so large that {citations.instance(bounds, {})}."


def _proof(statement: Statement, entry: Node, cited: Theorems, deadline: Deadline) -> Iterator[str]:
    theorems = {**AXIOMS, **cited, **_lemmas(entry)}
    weights = supplied_weights(entry, statement)
    trees = replay(statement.goals(weights, deadline), entry.get("proof"), theorems, deadline)
    trees = [tree for tree in trees if tree.goal.relation != "defined"]
    if "cliques" in entry.members():
        trees += replay(statement.clique_goals(deadline), entry.get("cliques"), theorems, deadline)
    # Without the key `cliques`, the last conclusions have no proof, because they are evident.
    proofs = list(zip(_conclusions(statement, weights), trees, strict=False))
    told = [(conclusion, tree) for conclusion, tree in proofs if len(proofs) == 1 or not tree.is_evident]
    if statement.wording.definitions:
        yield f"Write {' '.join(listed(statement.wording.definitions).split())}."
    if statement.criterion is not None:
        yield _setting(statement.criterion, weights)
        told = told or proofs[-1:]
    narrator = Narrator(theorems)
    for conclusion, tree in told:
        heading = f"We show that {conclusion}."
        lines = narrator.tell(tree)
        yield from [heading, *lines] if len(told) == 1 else indented(heading, lines)
    rest = [tree for _, tree in proofs if not any(tree is other for _, other in told)]
    if rest:
        yield f"{'The rest' if told else 'Each part'} holds by {listed(methods(rest))}."


def _conclusions(statement: Statement, weights: Mapping[str, Expr]) -> list[str]:
    """The inequalities of a claim: as the file words them, if each has a text of its own there."""
    conclusions = statement.conclusions(weights)
    texts = statement.wording.conclusions
    if statement.criterion is None and len(texts) == len(conclusions):
        return [" ".join(text.split()) for text in texts]
    return [citations.instance([conclusion], {}) for conclusion in conclusions]


def _setting(criterion: str, weights: Mapping[str, Expr]) -> str:
    chosen = [f"{formula(weight, abridge=True)} for {quote(name)}" for name, weight in weights.items()]
    with_weights = f", with the weight {listed(chosen)}" if chosen else ""
    return f"We check the {criterion} criterion{with_weights}."


def _lemmas(entry: Node) -> Theorems:
    """The statements of the lemmas that an entry carries."""
    theorems = {}
    for node in entry.members().get("lemmas", Node([])).items():
        table = {key: member.value for key, member in node.members().items() if key != "proof"}
        lemma = read_statement(Node(table))
        theorems[lemma.name] = lemma.theorem(trusts_z3=False)
    return theorems
