"""Examples in docstrings and in the manual run as they stand."""

import dataclasses
import doctest
import re
import shlex
import tomllib

import pytest

import certlll
from support import ROOT, run

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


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
