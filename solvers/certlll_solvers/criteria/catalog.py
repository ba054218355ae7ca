"""The simple criteria, which are all but Shearer's, from the cheapest on."""

from .base import Criterion
from .closed_form import Neighborhood, Symmetric, Variables
from .fixed_point import Asymmetric, Cluster

CRITERIA: dict[str, type[Criterion]] = {
    criterion.name: criterion for criterion in (Symmetric, Variables, Neighborhood, Asymmetric, Cluster)
}
