"""The values in a solver's output, as a report shows them."""

from certlll_checkers.claims.sat_output import last_model
from certlll_checkers.readers import formats
from certlll_checkers.readers.source import Source

FORMULA = formats.read(Source("f.cnf", b"p cnf 2 1\n1 2 0\n"), "cnf")


def test_the_last_of_several_models_is_given():
    assert last_model(Source("out", b"v 1 2\nv 1 -2\nv -1 2\n"), FORMULA) == ([0, 1], 3)


def test_an_omitted_variable_is_negative():
    assert last_model(Source("out", b"v 2 0\n"), FORMULA) == ([-1, 1], 1)
