import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, Phase, settings

settings.register_profile(
    "quick",
    max_examples=60,
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.register_profile("thorough", settings.get_profile("quick"), max_examples=2000, derandomize=False)
settings.register_profile("mutation", settings.get_profile("quick"), phases=[Phase.explicit, Phase.generate])
settings.load_profile(os.environ.get("HYPOTHESIS_PROFILE", "quick"))


@pytest.fixture
def corpus():
    folder = os.environ.get("CERTLLL_CORPUS")
    if not folder:
        pytest.skip("CERTLLL_CORPUS is not set")
    return Path(folder)


@pytest.fixture(scope="class")
def tables_only():
    """Keep the solver from treating any component exactly, so that small graphs get ratio tables."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("certlll_solvers.shearer.criterion._EXACT_EVENTS", 0)
        yield
