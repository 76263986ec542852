"""The examples in the README, the docs and the docstrings are run."""

import doctest
import re
from pathlib import Path

import matplotlib
import pytest

import metamerism as mm
from metamerism._cli import main

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
matplotlib.use("agg")


def blocks(page, language):
    return "\n".join(re.findall(rf"```{language}\n(.*?)```", page.read_text("utf-8"), re.DOTALL))


def check(text, name):
    test = doctest.DocTestParser().get_doctest(text, dict(vars(mm)), name, name, 0)
    failed, attempted = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(test)
    assert failed == 0 < attempted


@pytest.mark.parametrize(
    "page", [page for page in PAGES if blocks(page, "pycon")], ids=lambda page: page.name
)
def test_python_examples(page):
    check(blocks(page, "pycon"), page.name)


@pytest.mark.parametrize(
    "name", [name for name in mm.__all__ if ">>>" in (getattr(mm, name).__doc__ or "")] + [""]
)
def test_docstrings(name):
    check(getattr(mm, name, mm).__doc__, name)


def test_command_line_examples(capsys):
    examples = re.findall(
        r"\$ metamerism (.*)\n([^$]*)", "".join(blocks(page, "console") for page in PAGES)
    )
    assert examples
    for line, expected in examples:
        assert main(line.split()) == 0
        assert capsys.readouterr().out == expected


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    targets = re.findall(r'(?:\]\(|src=")(?!http)([^)"#]+)', page.read_text("utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_reference_names_everything_public():
    text = (ROOT / "docs" / "reference.md").read_text("utf-8")
    classes = mm.Body, mm.ColourSystem, mm.Measurements, mm.Mismatch
    members = [name for kind in classes for name in [*dir(kind), *kind.__annotations__]]
    assert [
        name for name in mm.__all__ + members if name[0] != "_" and f"`{name}" not in text
    ] == []


def test_versions_agree():
    assert f"VERSION {mm.__version__} " in (ROOT / "CMakeLists.txt").read_text()
    assert f"\nversion: {mm.__version__}\n" in (ROOT / "CITATION.cff").read_text()
