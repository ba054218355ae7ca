"""Public benchmark files, with the counts that SOURCES.tsv gives for them."""

import csv

import pytest

import certlll

MALFORMED = {"cnf/dubois100.cnf", "cnf/pattern_d.cnf"}


def sources(corpus, folder):
    with (corpus / "SOURCES.tsv").open() as stream:
        for row in csv.DictReader(stream, delimiter="\t"):
            if row["local_path"].startswith(folder):
                yield (
                    row["local_path"],
                    dict(pair.split("=") for pair in row["counts"].split()),
                    row["quirks"],
                )


@pytest.mark.filterwarnings("ignore::certlll.InputWarning")
def test_formulas(corpus):
    listed = list(sources(corpus, "cnf"))
    assert len(listed) >= 19
    for path, counts, quirks in listed:
        if path in MALFORMED:
            with pytest.raises(certlll.InputError, match="lenient=True"):
                certlll.read(corpus / path)
        given = certlll.read(corpus / path, lenient=path in MALFORMED)
        found = certlll.info(given)
        assert found.variables == max(
            int(counts["vars_declared"].replace("-", "0")), int(counts["vars_used"])
        )
        if "soft" in counts:
            assert found.auxiliary == int(counts["soft"])
        elif "tautologies" not in quirks:
            assert found.events == int(counts["clauses_dedup"])
        result = certlll.solve(given, verify=True, max_resamplings=20_000)
        if "labelled unsat" in quirks and path not in MALFORMED:
            assert result.status != "solved"


def test_hypergraphs(corpus):
    listed = list(sources(corpus, "hypergraphs"))
    assert len(listed) >= 10
    for path, counts, _ in listed:
        found = certlll.info(corpus / path, format="sets" if path.endswith(".txt") else None)
        assert (found.variables, found.events) == (int(counts["vertices"]), int(counts["edges_dedup"]))


@pytest.mark.filterwarnings("ignore::certlll.InputWarning")
def test_graphs(corpus):
    listed = list(sources(corpus, "graphs"))
    assert len(listed) >= 15
    for path, counts, _ in listed:
        given = certlll.read(corpus / path)
        found = [certlll.info(given, index=index) for index in range(int(counts.get("graphs", 1)))]
        assert found[0].graphs == len(found)
        for key, column in (("vertices", "vertices"), ("edges", "edges_dedup"), ("max_degree", "max_degree")):
            low, _, high = (counts.get(column) or counts[key]).partition("..")
            values = [getattr(info, key) for info in found]
            assert (min(values), max(values)) == (int(low), int(high or low))


@pytest.mark.parametrize(
    ("name", "criterion", "colors"),
    [("ibm01", "symmetric", 422), ("ibm01", "asymmetric", 72), ("ibm01", "auto", 31), ("scp41", "auto", 2)],
)
def test_fewest_certified_colors(corpus, name, criterion, colors):
    path = corpus / f"hypergraphs/{name}.hgr"
    result = certlll.solve(path, colors="auto", criterion=criterion, eps=0)
    assert result.colors == colors
    assert certlll.verify(path, result.certificate, require="solution,criterion", colors=colors)
