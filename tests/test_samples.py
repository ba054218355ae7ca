"""Files stored with a release open in every later one. Add samples; never change or remove one.

`NAME.EXT` is an input, and each `NAME.*.cert` a certificate for it. `NAME.side.*` are its side files.
"""

import json

import pytest

import certlll
from certlll_checkers.verdict import KINDS
from support import ROOT

FOLDER = ROOT / "tests" / "samples"
CERTIFICATES = sorted(FOLDER.glob("*.cert"))


@pytest.mark.parametrize("certificate", CERTIFICATES, ids=lambda path: path.name)
def test_a_stored_certificate_verifies(certificate):
    (given,) = (
        path for path in FOLDER.glob(certificate.name.split(".")[0] + ".*") if len(path.suffixes) == 1
    )
    parameters = json.loads(certificate.read_text()).get("parameters", {})
    sides = {side: given.with_suffix(f".side.{side}") for side in ("blocks", "weights") if side in parameters}
    assert certlll.verify(given, certificate, **sides)


def test_every_kind_of_claim_has_a_sample():
    assert {
        claim["kind"] for path in CERTIFICATES for claim in json.loads(path.read_text())["claims"]
    } == set(KINDS)
