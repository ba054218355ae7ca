"""The words that an argument or a result chooses from, each declared once."""

from typing import Literal, get_args

Criterion = Literal["symmetric", "neighborhood", "asymmetric", "variables", "cluster", "shearer"]
CriterionChoice = Literal["auto", Criterion]
Method = Literal["deterministic", "random", "wdag", "parallel"]
BlockMethod = Literal["deterministic", "wdag", "parallel"]
"""The methods for a graph with blocks, of which none is random."""
FamilyMethod = Literal["deterministic", "random"]
"""The methods for events that are too many to list."""
ColoringProperty = Literal["star", "acyclic-edge", "proper"]
PathCriterion = Literal["variables", "counting"]
"""The criteria for a non-repetitive coloring."""
Algorithm = Literal["direct", "merge"]
Family = Literal[
    "ksat",
    "hypergraph",
    "ramsey",
    "van-der-waerden",
    "covering-array",
    "grid",
    "regular",
    "partitioned",
    "bicliques",
    "no-transversal",
]
Guarantee = Literal["a-priori", "checked-only"]
SearchStatus = Literal["solved", "undecided"]
"""The status of a search that cannot prove that there is nothing to find."""

CRITERIA: tuple[CriterionChoice, ...] = get_args(CriterionChoice)
METHODS: tuple[Method, ...] = get_args(Method)
BLOCK_METHODS: tuple[BlockMethod, ...] = get_args(BlockMethod)
FAMILY_METHODS: tuple[FamilyMethod, ...] = get_args(FamilyMethod)
COLORING_PROPERTIES: tuple[ColoringProperty, ...] = get_args(ColoringProperty)
PATH_CRITERIA: tuple[PathCriterion, ...] = get_args(PathCriterion)
ALGORITHMS: tuple[Algorithm, ...] = get_args(Algorithm)
FAMILIES: tuple[Family, ...] = get_args(Family)
