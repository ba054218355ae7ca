"""Pages are read back with an HTML parser, and compared with what the inputs imply."""

import json
import math
import re
import subprocess
import sys
from collections import Counter
from fractions import Fraction
from html.parser import HTMLParser

import matplotlib
import networkx
import pytest
from typer.testing import CliRunner

import certlll
from certlll._cli.main import app
from certlll._presentation.report import report
from certlll._presentation.report.drawing import GREEN, RED
from certlll._presentation.report.history import parents_of
from certlll._presentation.report.page import render
from support import EXAMPLES, ROOT, cnf, forged, graph_input, instance_of, run

SAMPLES = ROOT / "tests" / "samples"
FORMULA = SAMPLES / "formula.cnf"
SYMMETRIC = SAMPLES / "formula.symmetric.cert"


class Page(HTMLParser):
    """`texts` holds the text of each element by tag, and `rows` the table under each heading."""

    def __init__(self, source):
        super().__init__()
        self.source = source
        self.tags = Counter()
        self.attributes = []
        self.texts = {}
        self.rows = {}
        self._open = []
        self.feed(source)

    def handle_starttag(self, tag, attributes):
        self.tags[tag] += 1
        self.attributes += attributes
        self._open.append((tag, []))
        if tag == "tr":
            self._cells = []

    def handle_data(self, data):
        for _, parts in self._open:
            parts.append(data)

    def handle_endtag(self, tag):
        while self._open[-1][0] in ("br", "wbr", "meta"):
            self._open.pop()
        opened, parts = self._open.pop()
        assert opened == tag
        text = " ".join("".join(parts).split())
        self.texts.setdefault(tag, []).append(text)
        if tag == "td":
            self._cells.append(text)
        if tag == "tr" and self._cells:
            self.rows.setdefault(self.texts.get("h2", [""])[-1], []).append(self._cells)

    def table(self, title):
        (rows,) = (rows for heading, rows in self.rows.items() if heading.startswith(title))
        return rows


@pytest.fixture
def draw(tmp_path):
    def draw(given, certificate, status="verified", **options):
        assert report(given, certificate, tmp_path / "page.html", **options).status == status
        return Page((tmp_path / "page.html").read_text("utf-8"))

    return draw


@pytest.mark.parametrize(
    "name",
    [
        "dense.split",
        "fano.infeasible",
        "formula.lopsided",
        "parts.strong",
        "petersen.threshold",
    ],
)
def test_a_page_has_the_statements_and_needs_no_other_file(draw, name):
    (given,) = (path for path in SAMPLES.glob(name.split(".")[0] + ".*") if len(path.suffixes) == 1)
    sides = {"blocks": SAMPLES / "parts.side.blocks"} if name.startswith("parts") else {}
    page = draw(given, SAMPLES / f"{name}.cert", **sides)
    verdict = certlll.verify(given, SAMPLES / f"{name}.cert", **sides)
    assert page.texts["h1"] == ["VERIFIED"] and page.tags["svg"]
    assert page.table("Statements") == [[claim.statement] for claim in verdict.claims]
    assert ("negative result" in page.texts["header"][0]) == (name == "fano.infeasible")
    assert all(value[0] == "#" for key, value in page.attributes if key.endswith(("href", "src")))
    assert not re.search(r"url\([^#]|@import|<script|<link", page.source)


@pytest.mark.parametrize(
    ("certificate", "options", "status"),
    [
        (forged(cnf([1, 2]), {"kind": "solution", "assignment": [0, 0]}), {}, "rejected"),
        (
            forged(cnf([1, 2]), {"kind": "solution", "assignment": [0, 1]}),
            {"require": "criterion"},
            "rejected",
        ),
        (forged(cnf([1, 2]), {"kind": "<h1>VERIFIED</h1>"}), {}, "rejected"),
        (b'{"format": "\\ud800"}', {}, "rejected"),
        (b"", {}, "rejected"),
    ],
)
def test_what_is_not_verified_replaces_the_old_page_and_draws_nothing(draw, certificate, options, status):
    assert draw(cnf([1, -1]), b"v 1 0\n").texts["h1"] == ["VERIFIED"]
    page = draw(cnf([1, 2]), certificate, status, **options)
    assert page.texts["h1"] == ["NOT VERIFIED"] and page.texts["title"][0].startswith("NOT VERIFIED")
    assert page.texts["h2"] == ["Reason", "Words on this page"] and not page.tags["svg"]
    assert not any("good" in value for key, value in page.attributes if key == "class")


def test_margins_and_loads_of_a_star_are_the_known_ones_and_labelled(draw):
    star = networkx.star_graph(3)
    page = draw(star, certlll.analyze(star, p="1/100").certificate)
    margins = {name: float(value) for name, _, value in page.table("Margins")}
    assert margins["symmetric"] == pytest.approx(100 / (4 * math.e), rel=0.01)
    assert margins["neighborhood"] == pytest.approx(100 / 12, rel=0.01)
    assert margins["shearer"] == pytest.approx(31.767, rel=0.01)  # the root of (1 - p)^3 = p
    assert page.table("Load") == [["0.04", "1", "vertex '0'"], ["0.02", "3", "vertex '1'"]]
    estimates = [heading.split()[0] for heading in page.texts["h2"] if heading.endswith("not checked")]
    assert estimates == ["Margins", "Load"]


def test_a_criterion_that_holds_is_colored_apart_from_one_that_does_not(draw):
    """On a path of three events at p = 1/8, e·p·3 > 1, and Shearer's criterion holds up to p = 0.38."""
    three = EXAMPLES / "three.cnf"
    page = draw(three, certlll.analyze(three, criterion="cluster").certificate)
    results = {name: result for name, result, _ in page.table("Margins")}
    assert [results[name] for name in ("symmetric", "cluster", "shearer")] == [
        "falls short",
        "holds (verified)",
        "holds",
    ]
    assert '"tag good">holds<' in page.source and '"tag bad">falls short<' in page.source
    fills = re.findall(f"fill: ({GREEN}|{RED})", page.source)
    assert fills == [GREEN if result.startswith("holds") else RED for result in results.values()]


def test_the_verified_criterion_holds_even_without_an_estimate(draw):
    path = networkx.path_graph(30)
    page = draw(path, certlll.analyze(path, p="1/5", criterion="shearer").certificate)
    assert page.table("Margins")[-1] == ["shearer", "holds (verified)", "skipped at this size"]


def test_a_criterion_that_holds_with_equality_is_not_said_to_fall_short(draw):
    """Two neighbors at p = 1/4 meet the asymmetric criterion with x = 1/2, and with no other weights."""
    page = draw(cnf([1, 2], [-1, 3]), b"v -1 2 0\n")
    results = {name: result for name, result, _ in page.table("Margins")}
    assert results["asymmetric"] in ("holds", "borderline")


def test_equal_loads_get_a_sentence_and_no_chart(draw):
    cycle = networkx.cycle_graph(12)
    page = draw(cycle, certlll.analyze(cycle, p="1/100").certificate)
    assert "Every event has the load 0.03." in page.source
    assert page.tags["svg"] == 1  # the margins


@pytest.mark.parametrize(("repeats", "charts"), [(0, 1), (5, 2)])
def test_many_loads_get_a_histogram_unless_its_bars_are_equal(draw, repeats, charts):
    probabilities = [Fraction(k, 100) for k in [*range(1, 13), *[1] * repeats]]
    graph = networkx.empty_graph(len(probabilities))
    given = dict(enumerate(probabilities))
    page = draw(graph, certlll.analyze(graph, probabilities=given).certificate, probabilities=given)
    assert [Fraction(load) for load, _, _ in page.table("Load")] == probabilities[11:1:-1]
    assert page.tags["svg"] == charts


def test_a_solution_is_shown_by_name(draw):
    names = ["room", "<script>", "a\u202eb"]
    given = instance_of(dict.fromkeys(names, 5), {"kind": "forbidden", "variables": ["room"], "values": [0]})
    page = draw(given, forged(given, {"kind": "solution", "assignment": [4, 0, 4]}))
    assert page.texts["li"] == ["room = 4", "<script> = 0", r"a\u202eb = 4"]
    assert not page.tags["script"]


@pytest.mark.parametrize(("variables", "shown"), [(200, 200), (201, 60)])
def test_a_large_solution_is_abridged(draw, variables, shown):
    given = cnf([1, variables])
    values = [variable % 2 for variable in range(1, variables + 1)]
    page = draw(given, forged(given, {"kind": "solution", "assignment": values}))
    assert page.texts["li"] == [f"x{variable} = {variable % 2}" for variable in range(1, shown + 1)]
    assert ("Only the first 60 of 201" in page.source) == (shown < variables)
    assert ("0 for 100 variables, 1 for 101 variables" in page.source) == (shown < variables)


def test_a_sat_solvers_model_is_shown(draw):
    page = draw(cnf([1, 2], [-1, 3]), b"s SATISFIABLE\nv -1 2 0\n")
    assert page.texts["li"] == ["x1 = 0", "x2 = 1", "x3 = either"]


def test_the_parameters_are_shown(draw):
    fano = EXAMPLES / "fano.hgr"
    page = draw(fano, certlll.solve(fano, colors=3).certificate)
    assert page.texts["code"][1] == "3" and page.texts["small"] == ["the number of colors"]
    stopped = certlll.Verdict("undecided", reason="time", parameters={"p": Fraction(1, 3), "<i>": "<script>"})
    page = Page(render("input", "certificate", stopped))
    assert page.texts["code"][1:3] == ["1/3", "<script>"]
    assert not page.tags["script"] and not page.tags["i"]


@pytest.mark.filterwarnings("ignore::certlll.InputWarning")
@pytest.mark.parametrize(("output", "status"), [(b"v 1 2 0\n", "verified"), (b"v -1 -2 0\n", "rejected")])
def test_the_readers_warnings_are_shown_whatever_the_verdict(draw, tmp_path, output, status):
    formula = tmp_path / "<img>.cnf"
    formula.write_text("p cnf 2 5\n1 2 0\n")
    page = draw(formula, output, status, lenient=True)
    (warning,) = certlll.verify(formula, output, lenient=True).warnings
    assert (page.texts["h2"][0], page.texts["li"][0]) == ("Warnings", warning)
    assert not page.tags["img"]


def test_a_page_explains_its_own_words_and_no_others(draw):
    words = draw(FORMULA, SYMMETRIC).texts["th"]
    assert {"bad event", "criterion", "margin", "slack, eps (ε)", "mu (μ)", "W_eps", "wdag"} <= set(words)
    assert not {"lopsided", "transversal", "Z"} & set(words)
    page = draw(FORMULA, SAMPLES / "formula.lopsided.cert")
    assert "lopsided" in page.texts["th"] and "certlll --concepts" in page.texts["code"]


@pytest.mark.parametrize(("expected", "remark"), [(5, "as expected"), (4, "expected 4"), (6, "expected 6")])
def test_a_proof_from_the_expected_value_on_is_as_expected(draw, tmp_path, expected, remark):
    """The sample's last claim is of kind `onward`, from k = 5."""
    claims = tmp_path / "claims.toml"
    before, least, after = (SAMPLES / "claims.toml").read_text("utf-8").rpartition('least = "k"\n')
    claims.write_text(f"{before}{least}expect = {expected}\n{after}", "utf-8")
    assert draw(claims, SAMPLES / "claims.audit.cert").texts["h3"][-1].endswith(f"for k ≥ 5, {remark}")


def test_the_refuting_set_is_the_certificates(draw):
    given = graph_input(networkx.path_graph("abcd"))
    claim = {"kind": "criterion-fails", "eps": 0, "q": [], "events": [2, 1]}
    page = draw(given, forged(given, claim, p="1/2"))
    assert [name for _, name in page.table("Refuting set")] == ["vertex 'b'", "vertex 'c'"]


def test_the_arrows_generate_the_history_wdag():
    scopes, log = [(0, 1), (1, 2), (2, 3), (4,), (0, 3)], [0, 2, 3, 1, 0, 4, 3, 2, 2, 1]
    drawn = networkx.DiGraph((u, v) for v, earlier in enumerate(parents_of(scopes, log)) for u in earlier)
    defined = networkx.DiGraph(
        (u, v) for v in range(len(log)) for u in range(v) if set(scopes[log[u]]) & set(scopes[log[v]])
    )
    assert set(drawn.edges) <= set(defined.edges) <= set(networkx.transitive_closure(drawn).edges)


def test_the_history_lists_the_log(draw):
    given = cnf([1, 2], [-2, 3])
    table = {"first_row": [0, 0, 0], "later": [[0, [0]], [1, [1, 1]], [2, [1]]]}
    claims = (
        {"kind": "solution", "assignment": [0, 1, 1]},
        {"kind": "execution", "table": table, "log": [0, 1]},
    )
    rows = draw(given, forged(given, *claims)).table("History")
    assert rows == [["0", "clause (1 2)", ""], ["1", "clause (-2 3)", "0"]]


def test_the_audit_tells_proved_from_refuted_and_open(draw):
    page = draw(SAMPLES / "claims.toml", SAMPLES / "claims.audit.cert")
    results = [heading.split()[0] for heading in page.texts["h3"]]
    assert results == ["proved", "proved", "refuted", "proved", "open", "proved"]
    assert "4 proved, 1 refuted, 1 open" in page.texts["header"][0]
    assert "for k ≥ 9" in page.texts["h3"][0]


@pytest.mark.filterwarnings("error")
def test_names_stay_text(draw):
    names = ["<script>", "</svg><img>", r"$\nonsense$", "{{ 7*7 }}", "顶点&amp;", "a\x00\u202eb"]
    shown = [*names[:-1], r"a\x00\u202eb"]
    graph, blocks = networkx.path_graph(names), [names[:3], names[3:]]
    page = draw(graph, certlll.transversal(graph, blocks).certificate, blocks=blocks)
    assert set(shown) <= set(page.texts["text"])
    assert [name for name, _ in page.table("Independent transversal")] == shown
    other = draw(graph, certlll.analyze(graph, p="1/2").certificate)
    assert "vertex '<script>'" in other.texts["td"]
    for tags in (page.tags, other.tags):
        assert not tags["script"] and not tags["img"]


def test_a_coloring_is_shown_vertex_by_vertex(draw):
    certificate = SAMPLES / "parts.strong.cert"
    page = draw(SAMPLES / "parts.col", certificate, blocks=SAMPLES / "parts.side.blocks")
    colors = json.loads(certificate.read_text())["claims"][0]["coloring"]
    assert {int(v): int(color) for v, color in page.table("Strong coloring")} == dict(enumerate(colors, 1))


def test_a_large_instance_gives_a_small_page(draw):
    n = 5000
    given = cnf(*([i] for i in range(1, n + 1)))
    table = {"first_row": [0] * n, "later": [[i, [1]] for i in range(n)]}
    execution = {"kind": "execution", "table": table, "log": list(range(n))}
    page = draw(given, forged(given, {"kind": "solution", "assignment": [1] * n}, execution))
    assert len(page.source) < 100_000 and "Only 40 steps are shown" in page.source
    assert page.tags["svg"] == 1  # the margins; a history without arrows gets no picture


@pytest.mark.parametrize("p", ["0", "1", "1e-400"])
def test_extreme_probabilities(draw, p):
    given = graph_input(networkx.path_graph(2))
    bounds = {"mu": 1, "resamplings": 1, "work": 9}
    holds = {"kind": "criterion", "criterion": "symmetric", "witness": {}, "bounds": bounds}
    claim = {"kind": "criterion-fails", "events": [0]} if p == "1" else holds
    assert draw(given, forged(given, claim | {"eps": 0, "q": []}, p=p)).texts["h1"] == ["VERIFIED"]


def test_the_command_gives_the_same_bytes_whatever_the_settings(tmp_path):
    graph, certificate = SAMPLES / "petersen.g6", SAMPLES / "petersen.nonrepetitive.cert"
    with matplotlib.rc_context({"text.usetex": True, "font.size": 30}):
        report(graph, certificate, tmp_path / "a.html")
        assert matplotlib.rcParams["font.size"] == 30
    done = run("report", graph, "-", "-o", tmp_path / "b.html", "--json", input=certificate.read_text())
    assert (done.returncode, json.loads(done.stdout)["status"]) == (0, "verified")
    piped = (tmp_path / "b.html").read_bytes().replace(b"&lt;stdin&gt;", certificate.name.encode())
    assert piped == (tmp_path / "a.html").read_bytes()


def test_exit_codes(tmp_path):
    page = tmp_path / "page.html"

    def code(*arguments):
        return CliRunner().invoke(app, list(map(str, ["report", FORMULA, "-o", page, *arguments]))).exit_code

    assert code(tmp_path / "missing") == 2 and not page.exists()
    assert code(SYMMETRIC, "--require", "infeasible") == 1
    assert code(SAMPLES / "formula.cluster.cert", "--time-limit", "1e-9") == 3
    assert Page(page.read_text("utf-8")).texts["h1"] == ["NOT VERIFIED"]


def test_no_input_is_overwritten(tmp_path):
    files = [tmp_path / name for name in ("parts.col", "parts.strong.cert", "parts.side.blocks")]
    for file in files:
        file.write_bytes((SAMPLES / file.name).read_bytes())
    for file in files:
        for given in (files[0], certlll.read(files[0])):
            with pytest.raises(certlll.InputError, match="is an input"):
                report(given, files[1], file, blocks=files[2])
        assert file.read_bytes() == (SAMPLES / file.name).read_bytes()


@pytest.mark.parametrize("module", ["jinja2", "matplotlib"])
def test_a_missing_extra_is_named(monkeypatch, tmp_path, module):
    monkeypatch.setitem(sys.modules, module, None)
    with pytest.raises(certlll.InputError, match=re.escape("pip install 'certlll[report]'")):
        report(FORMULA, SYMMETRIC, tmp_path / "page.html")


def test_only_a_report_loads_the_extra():
    code = (
        "import sys, certlll, certlll._cli.main; certlll.verify(*sys.argv[1:])._repr_html_();"
        "print({'jinja2', 'matplotlib', 'markupsafe', 'numpy'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code, FORMULA, SYMMETRIC], text=True) == "set()\n"


def test_results_display_escaped_and_abridged():
    verdict = certlll.Verdict("verified", (certlll.Claim("solution", "<script>" + "x" * 10**5 + " end"),))
    solution = certlll.Solution(
        status="solved",
        assignment=(1,) * 10**6,
        cost=Fraction(10**5000, 3),
        names=["<script>"],
        verdict=verdict,
    )
    page = Page(solution._repr_html_())
    assert len(page.source) < 5000 and not page.tags["script"] and "<script>" in page.texts["td"]
    assert (
        "(1,000,000 in all)" in page.source and "x end" in page.source and "resamplings" in page.texts["th"]
    )
    assert Page(certlll.Verdict("undecided")._repr_html_()).texts["caption"] == ["Verdict: NOT VERIFIED"]
