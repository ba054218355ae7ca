"""The words that a page uses, explained on that page. docs/concepts.md explains them on an example."""

import re
from collections.abc import Iterable
from dataclasses import dataclass


@dataclass(frozen=True)
class Word:
    name: str
    pattern: str
    """A regular expression that finds it in a text, from the start of a word."""
    meaning: str


WORDS = (
    Word(
        "certificate",
        "certificate",
        "A file of claims with their evidence. The search that wrote it is not trusted: a small separate "
        "program, the checker, tests each claim against the input.",
    ),
    Word(
        "bad event",
        "event",
        "Something that must not happen, such as a clause being false. Its probability p is taken with each "
        "variable drawn at random, independently. A solution avoids every bad event.",
    ),
    Word(
        "dependency",
        "dependen",
        "Two events are dependent, or neighbors, if they share a variable. A dependency graph joins such pairs.",
    ),
    Word(
        "lopsided",
        "lopsided",
        "A narrower dependency: two events are neighbors only if they need different values of a variable.",
    ),
    Word(
        "criterion",
        "criteri",
        "A form of the Lovász Local Lemma: a test on the events' probabilities and dependency alone. If one "
        "holds, a solution exists; if none does, one may exist anyway. Shearer's is the finest possible.",
    ),
    Word(
        "margin",
        "margin",
        "The factor by which all probabilities could grow before a criterion stops holding.",
    ),
    Word(
        "slack, eps (ε)",
        r"slack|eps\b",
        "Room to spare, as an exponent: with slack ε, each probability p is raised to q ≥ p^(1−ε).",
    ),
    Word(
        "Z",
        r"Z\b",
        "For a set of events, the sum over its subsets without two neighbors of the product of their negated "
        "probabilities. Shearer's criterion says that Z is positive on every set.",
    ),
    Word(
        "threshold",
        "threshold",
        "The probability, or the factor on all probabilities, at which Shearer's criterion stops holding.",
    ),
    Word(
        "resampling",
        "resampl|Moser-Tardos",
        "The Moser-Tardos algorithm draws every variable. While a bad event occurs, it resamples that event: it "
        "draws the event's variables again. A resampling table lists each variable's draws beforehand, and its "
        "first row is where the run starts.",
    ),
    Word(
        "wdag",
        "wdag",
        "A witness directed acyclic graph: a possible history, with a node for each resampling and an arrow from "
        "the earlier to the later of any two that share a variable. Its weight, the product of its events' "
        "probabilities, is the chance that a random table is compatible with it: makes each of them occur.",
    ),
    Word(
        "mu (μ)",
        r"mu\(",
        "μ(B) is the total weight of the wdags that lead up to the bad event B. It bounds the expected number of "
        "times that B is resampled.",
    ),
    Word(
        "W_eps",
        "W_eps",
        "A measure of the work of finding a solution without randomness: the sum of μ(B)/p(B), as if each "
        "probability p were p^(1−ε).",
    ),
    Word(
        "potential, a-priori",
        "potential|a.priori",
        "The potential counts a table's compatible low wdags, which are those of weight below tau, and adds a term "
        "for any cost. If its expectation is below 1, the search was certain to succeed: it is a-priori.",
    ),
    Word(
        "cost, delta-good (δ-good)",
        r"cost\b|delta\b",
        "An auxiliary event E may happen, at a cost c_E. Its μ(E) bounds the chance that a random run ends with "
        "it. A solution is δ-good if it costs at most (1+δ) Σ c_E μ(E).",
    ),
    Word(
        "transversal",
        "transversal",
        "One vertex from each block of a graph. It is independent if no edge joins two of them.",
    ),
    Word(
        "strong coloring",
        "strong.coloring",
        "A coloring with as many colors as the largest block has vertices, in which no edge or block repeats one.",
    ),
    Word(
        "non-repetitive",
        "non-?repetitive",
        "No path spells a word of colors twice in a row, as red, blue, red, blue does.",
    ),
    Word(
        "counting criterion",
        "counting criterion",
        "An inequality in the number of colors and the largest degree, by which each further vertex or edge "
        "multiplies the number of good colorings by at least β.",
    ),
)


def words_in(texts: Iterable[str]) -> list[Word]:
    """The words that these texts use, and those that the explanations use in turn."""
    text = " ".join(texts)
    found: set[Word] = set()
    while True:
        used = {word for word in WORDS if re.search(rf"\b(?:{word.pattern})", text, re.IGNORECASE)}
        if used <= found:
            return [word for word in WORDS if word in found]
        text = " ".join(word.meaning for word in used - found)
        found |= used
