import json
from fractions import Fraction

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from certlll._model.certificate import certificate_of


@given(st.lists(st.integers(-1, 10)) | st.lists(st.integers(0, 9)))
def test_arrays_are_written_as_json_writes_lists(values):
    claim = {"kind": 'a "b"', "table": {"row": np.array(values, np.int32), "by number": {1: Fraction(1, 3)}}}
    plain = {"kind": 'a "b"', "table": {"row": values, "by number": {1: "1/3"}}}
    assert json.dumps(plain, separators=(",", ":")).encode() in certificate_of({}, {}, [claim]).to_bytes()
