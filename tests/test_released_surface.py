"""A program written against a release keeps working. Each file in samples/surface has one release's names."""

import json

import pytest

from public_surface import surface
from support import ROOT


@pytest.mark.parametrize(
    "release", sorted((ROOT / "tests" / "samples" / "surface").iterdir()), ids=lambda path: path.stem
)
def test_every_released_name_argument_and_flag_is_still_there(release):
    today = surface()
    for name, released in json.loads(release.read_text()).items():
        assert {key: today[name].get(key) for key in released} == released, name
        added = {key: text for key, text in today[name].items() if key not in released}
        assert not any(text.endswith("required") for text in added.values()), name
