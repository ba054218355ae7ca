"""Examples in docstrings and in the manual run as they stand."""

import dataclasses
import doctest
import math
import re
import shlex
import tomllib
from fractions import Fraction
from itertools import combinations

import pytest

import certlll
from certlll._presentation import concepts
from support import EXAMPLES, ROOT, run

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
CONCEPTS = (ROOT / "docs" / "concepts.md").read_text("utf-8")
THREE = EXAMPLES / "three.cnf"


def as_pattern(printed):
    """A line of three dots stands for one or more lines that the page leaves out."""
    lines = printed.splitlines(keepends=True)
    return "".join(r"(?:.*\n)+" if line == "...\n" else re.escape(line) for line in lines)


@pytest.mark.parametrize(
    "name", [name for name in certlll.__all__ if ">>>" in (getattr(certlll, name).__doc__ or "")]
)
def test_docstrings(name):
    runner = doctest.DocTestRunner()
    for test in doctest.DocTestFinder().find(getattr(certlll, name), name, globs=dict(vars(certlll))):
        runner.run(test)
    assert (runner.failures, runner.tries > 0) == (0, True)


@pytest.mark.parametrize(
    "page", [page for page in PAGES if "```pycon" in page.read_text()], ids=lambda page: page.name
)
def test_python_examples(page, tmp_path, monkeypatch):
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    monkeypatch.chdir(tmp_path)
    text = "\n".join(re.findall(r"```pycon\n(.*?)```", page.read_text(), re.DOTALL))
    test = doctest.DocTestParser().get_doctest(text, {}, page.name, str(page), 0)
    result = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(test)
    assert (result.failed, result.attempted > 0) == (0, True)


@pytest.mark.parametrize(
    "page", [page for page in PAGES if "```console" in page.read_text()], ids=lambda page: page.name
)
def test_command_examples(page, tmp_path):
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    text = "".join(re.findall(r"```console\n(.*?)```", page.read_text(), re.DOTALL))
    for example in text.split("$ certlll ")[1:]:
        command, _, printed = example.partition("\n")
        output = run(*shlex.split(command), cwd=tmp_path).stdout
        assert re.fullmatch(as_pattern(printed), output), f"certlll {command} printed:\n{output}"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for name, anchor in re.findall(r"\]\(([\w./-]*)(?:#([\w-]+))?\)", page.read_text()):
        headings = re.findall(r"^#+ (.*)", (page.parent / name if name else page).read_text(), re.MULTILINE)
        assert anchor in ["", *(re.sub(r"[^\w -]", "", text.lower()).replace(" ", "-") for text in headings)]


def test_the_tutorial_on_auditing_shows_the_file_that_it_runs():
    (shown,) = re.findall(
        r"```toml\n(.*?)```", (ROOT / "docs" / "audit-tutorial.md").read_text("utf-8"), re.DOTALL
    )
    assert (EXAMPLES / "nonrepetitive.toml").read_text("utf-8").endswith(shown)


def independence_polynomial(events):
    """Z for some of the example's events A, B and C, at p = 1/8."""
    subsets = (set(subset) for size in range(len(events) + 1) for subset in combinations(events, size))
    return sum(Fraction(-1, 8) ** len(subset) for subset in subsets if "B" not in subset or len(subset) == 1)


def test_the_numbers_in_the_prose_of_the_concepts():
    """They come from closed forms here. The page's commands show that certlll finds the same."""
    p = Fraction(1, 8)
    root = (3 - math.sqrt(5)) / 2  # of 1 - 3p + p²
    whole = independence_polynomial("ABC")
    mu = [p * independence_polynomial(far) / whole for far in ("C", "", "A")]
    mu_of_x1 = Fraction(1, 2) * independence_polynomial("BC") / whole
    phrases = [
        f"e·p·d = {math.e * p * 3:.2f}",
        f"p < {root:.3f}",
        f"{root:.3f} / (1/8) = {math.floor(100 * root / p) / 100}",
        f"(1/8)^(1 − {1 - math.log(root, p):.3f}) = {root:.3f}",
        f"p/(1 − 3p + p²) = {mu[1]}",
        f"8 · ({' + '.join(str(41 * value) for value in mu)})/41 = {float(sum(mu) / p):.2f}",
        f"of weight {3 * p}",
        f"μ(E) = {mu_of_x1}",
        f"the limit is {Fraction(3, 2) * mu_of_x1}",
        *(f"`{line}`" for line in THREE.read_text().splitlines()[1:]),
    ]
    prose = " ".join(CONCEPTS.split())
    assert [phrase for phrase in phrases if phrase not in prose] == []


def test_the_lopsided_margin_of_the_concepts():
    """Only A and B are neighbors, so Z = (1 - 2p)(1 - p), and p may grow from 1/8 to 1/2."""
    (row,) = certlll.analyze(THREE, criterion="shearer", lopsided=True).criteria
    assert f"the margin rises to {float(row.margin):.2g}." in CONCEPTS


def test_the_delta_good_solution_of_the_concepts(tmp_path):
    hard = [f"h {clause}" for clause in THREE.read_text().splitlines()[2:]]
    (tmp_path / "three.wcnf").write_text("\n".join([*hard, "1 -1 0", ""]))
    solution = certlll.solve(tmp_path / "three.wcnf", method="wdag", delta="1/2")
    assert solution.values["1"] == 0
    assert Fraction(3, 4) <= solution.cost_bound <= Fraction(36, 41)


@pytest.mark.parametrize("arguments", [["--help"], ["analyze", THREE], ["solve", THREE]], ids=lambda a: a[0])
def test_the_commands_point_to_the_concepts(arguments):
    assert "--concepts" in run(*arguments).stdout


def test_the_concepts_are_printed_from_a_clone_and_from_a_wheel(monkeypatch, tmp_path):
    assert run("--concepts", cwd=tmp_path, encoding="utf-8").stdout == CONCEPTS
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))
    copied_to = project["tool"]["hatch"]["build"]["targets"]["wheel"]["force-include"]["docs/concepts.md"]
    assert (ROOT / copied_to).resolve() == concepts._IN_THE_WHEEL.resolve()
    monkeypatch.setattr(concepts, "_IN_THE_WHEEL", tmp_path / "concepts.md")
    (tmp_path / "concepts.md").write_text("the wheel's copy")
    assert concepts.concepts_page() == "the wheel's copy"


def test_the_table_of_theorems_names_real_files_and_tests():
    text = (ROOT / "docs" / "paper.md").read_text()
    tests = "".join(path.read_text() for path in (ROOT / "tests").rglob("test_*.py"))
    assert [name for name in re.findall(r"`(test_\w+)`", text) if f"def {name}(" not in tests] == []
    files = re.findall(r"`([\w/]+\.py)`", text)
    assert files and all((ROOT / "solvers" / "certlll_solvers" / name).exists() for name in files)


def test_the_findings_name_real_claims():
    library = tomllib.loads((ROOT / "proofs" / "certlll_proofs" / "library" / "harris.toml").read_text())
    named = set(re.findall(r"`(\d[^`]*: [^`]*)`", (ROOT / "docs" / "findings.md").read_text()))
    assert named and named <= {claim["name"] for claim in library["claim"]}


def test_the_reference_has_every_field_of_every_result():
    text = "".join(page.read_text() for page in PAGES)
    classes = [cls for name in certlll.__all__ if dataclasses.is_dataclass(cls := getattr(certlll, name))]
    results = [cls for cls in classes if "status" in cls.__dataclass_fields__]
    assert [
        (cls, f.name)
        for cls in results
        for f in dataclasses.fields(cls)
        if f.name[0] != "_" and f"`{f.name}`" not in text
    ] == []
