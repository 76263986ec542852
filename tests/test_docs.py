"""The examples in the README and the docs are run, and the pages are held to the code.

`python tests/test_docs.py` runs them too, and keeps the pictures that they draw.
"""

import contextlib
import doctest
import io
import itertools
import re
import runpy
import shlex
import shutil
import tempfile
from decimal import Decimal
from pathlib import Path

import matplotlib
import matplotlib.pyplot as plt
import numpy as np
import pytest
from PIL import Image

import metamerism as mm
from metamerism._cli import main
from optional import needs_colour, skip_without_colour

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
NUMBER = r"\d+(?:\.\d+)?(?:e-\d+)?"
matplotlib.use("agg")


def blocks(page):
    return re.findall(r"```(pycon|console)\n(.*?)```", page.read_text("utf-8"), re.DOTALL)


def assert_printed(printed, expected, exactly):
    """`...` stands for any lines. The default method's last digits depend on the processor."""
    parts = re.split(f"({NUMBER})", expected)
    words = (re.escape(part).replace("\\.\\.\\.\\\n", "(?:.*\n)*?") for part in parts[::2])
    found = re.fullmatch(re.sub(r"(\\ )+", " +", f"({NUMBER})".join(words)), printed)
    assert found, printed
    for ours, shown in zip(found.groups(), parts[1::2], strict=True):
        last_digit = 10.0 ** Decimal(shown).as_tuple().exponent if "." in shown else 0
        near = pytest.approx(float(shown), rel=0.01, abs=1.01 * last_digit)
        assert ours == shown if exactly else float(ours) == near, printed


def run_examples(page, folder):
    """Returns the pictures that the page shows of them."""
    shutil.copytree(ROOT / "examples" / "lamps", folder / "examples" / "lamps")
    names = {}
    with contextlib.chdir(folder):
        for language, text in blocks(page):
            if language == "pycon":
                test = doctest.DocTestParser().get_doctest(text, names, page.name, page.name, 0)
                runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS)
                failed, attempted = runner.run(test, clear_globs=False)
                assert failed == 0 < attempted
                names = test.globs
                plt.close("all")
                continue
            commands = re.findall(r"\$ metamerism (.*)\n([^$]*)", text.replace("\\\n", ""))
            assert commands
            for line, expected in commands:
                with contextlib.redirect_stdout(io.StringIO()) as printed:
                    assert main(shlex.split(line)) == 0
                assert_printed(printed.getvalue(), expected, "--method exact" in line)
    return [folder / name for name in re.findall(r"images/tasks/(.*?)\)", page.read_text("utf-8"))]


MOST_UNLIKE = 0.1  # room for other fonts and margins


def unlikeness(first, second):
    """How much of two pictures' ink differs, once each is shrunk to a few blocks."""
    a, b = (
        255 - np.asarray(Image.open(path).convert("RGB").resize((24, 12), Image.BILINEAR), float)
        for path in (first, second)
    )
    return np.abs(a - b).sum() / (a + b).sum()


@pytest.mark.slow
@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page)], ids=lambda p: p.name)
def test_examples(page, tmp_path):
    if "(NPL)" in page.read_text("utf-8"):
        skip_without_colour()
    for picture in run_examples(page, tmp_path):
        assert unlikeness(picture, ROOT / "docs" / "images" / "tasks" / picture.name) < MOST_UNLIKE


@pytest.mark.parametrize("wrong", ["a 1.2\nb 2\n", "c 1\nb 2\n", "a 1\n", "...\nb 3\n"])
def test_wrong_output_is_noticed(wrong):
    assert_printed("a 1\nb 2\n", "...\nb 2.01\n", exactly=False)
    with pytest.raises(AssertionError):
        assert_printed("a 1\nb 2\n", wrong, exactly=False)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    targets = re.findall(r'(?:\]\(|src=")(?!http)([^)"#]+)', page.read_text("utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_readme_has_no_relative_link_on_pypi():
    if not (script := ROOT / ".ci" / "pin_readme.py").exists():
        pytest.skip("not in the sdist")
    text = (ROOT / "README.md").read_text("utf-8")
    pinned = runpy.run_path(script)["pinned"](text, "https://example.org/x", "abc")
    assert "](https://example.org/x/raw/abc/docs/images/ideas/metamers.png)" in pinned
    assert "](https://example.org/x/blob/abc/docs/tutorial.md)" in pinned
    assert re.findall(r"\]\((?!https:)|src=|href=", pinned) == []


def test_the_typical_values_for_lamps():
    text = (ROOT / "docs" / "ideas.md").read_text("utf-8")
    rows = re.findall(r"\| `(\S+)`, .* \| (\S+) \| (\S+) \| (\S+) \| (\S+)% \|", text)
    assert len(rows) == 9
    for lamp, *values in rows:
        pair = mm.Mismatch("D65", lamp)
        body, real = pair.body(reflectance=0.5), pair.forecast(reflectance=0.5)
        found = [round(real.delta_e, 1), body.delta_e, body.volume, 100 * body.index]
        assert found == pytest.approx(list(map(float, values)), rel=0.02)


@needs_colour
@pytest.mark.slow
def test_the_diagrams_are_those_that_the_script_draws(tmp_path):
    runpy.run_path(ROOT / "examples" / "diagrams.py")["main"]([str(tmp_path)])
    kept = ROOT / "docs" / "images" / "ideas"
    assert {one.name for one in tmp_path.iterdir()} == {one.name for one in kept.iterdir()}
    for drawn, other in itertools.product(tmp_path.iterdir(), kept.iterdir()):
        assert (unlikeness(drawn, other) < MOST_UNLIKE) == (drawn.name == other.name)


def test_the_notice_names_every_table():
    text = (ROOT / "NOTICE.md").read_text("utf-8")
    tables = list((ROOT / "python" / "metamerism" / "_spectral" / "data").iterdir())
    assert tables
    assert [table.name for table in tables if f"`{table.name}`" not in text] == []


def test_versions_agree():
    assert f"VERSION {mm.__version__} " in (ROOT / "CMakeLists.txt").read_text()
    assert f"\nversion: {mm.__version__}\n" in (ROOT / "CITATION.cff").read_text()


if __name__ == "__main__":
    for page in PAGES:
        with tempfile.TemporaryDirectory() as folder:
            for picture in run_examples(page, Path(folder)):
                shutil.copy(picture, ROOT / "docs" / "images" / "tasks")
