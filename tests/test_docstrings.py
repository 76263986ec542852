"""Every public name explains its arguments and its result, with an example that works."""

import doctest
import inspect
import re
import typing
from pathlib import Path

import matplotlib
import matplotlib.pyplot as plt
import numpy as np
import pytest

import metamerism as mm
from optional import skip_without_colour

matplotlib.use("agg")

TOP = {name: getattr(mm, name) for name in mm.__all__}
CLASSES = [one for one in TOP.values() if inspect.isclass(one) and not issubclass(one, Exception)]
MEMBERS = {
    f"{kind.__name__}.{name}": member
    for kind in CLASSES
    for name, member in inspect.getmembers(kind)
    if name[0] != "_" and hasattr(member, "__get__")
}
PUBLIC = TOP | MEMBERS
CALLABLE = {name: one for name, one in PUBLIC.items() if inspect.isfunction(one) or one in CLASSES}


@pytest.mark.parametrize("name", ["metamerism", *PUBLIC])
def test_the_example_works(name, tmp_path, monkeypatch):
    text = inspect.getdoc(PUBLIC.get(name, mm))
    if "(NPL)" in text:
        skip_without_colour()
    monkeypatch.chdir(tmp_path)
    test = doctest.DocTestParser().get_doctest(text, {"mm": mm, "np": np}, name, name, 0)
    failed, attempted = doctest.DocTestRunner().run(test)
    plt.close("all")
    assert failed == 0 < attempted


@pytest.mark.parametrize("name", CALLABLE)
def test_the_arguments_and_the_result_are_explained(name):
    one = CALLABLE[name]
    signature, text = inspect.signature(one), inspect.getdoc(one)
    section = re.search(r"\nArgs:\n(.*?)\n\n", text, re.DOTALL)
    explained = re.findall(r"^    (\w+): ", section[1] if section else "", re.MULTILINE)
    assert explained == [argument for argument in signature.parameters if argument != "self"]
    assert ("\nReturns:\n" in text) == (str(signature.return_annotation) != "None")
    assert len(str(signature)) <= 4 * 80  # so that it fits on a screen in help()


@pytest.mark.parametrize("kind", CLASSES)
def test_the_attributes_are_explained(kind):
    names = [name for base in kind.__mro__ for name in inspect.get_annotations(base)]
    texts = "".join(base.__doc__ or "" for base in kind.__mro__)
    assert [name for name in names if name[0] != "_" and f" {name}: " not in texts] == []


@pytest.mark.parametrize("name", PUBLIC)
def test_the_hints_can_be_resolved(name):
    one = getattr(PUBLIC[name], "fget", PUBLIC[name])
    if inspect.isclass(one):
        assert set(typing.get_type_hints(one)) >= set(inspect.get_annotations(one))
    for function in [one, getattr(one, "__init__", None)]:
        if inspect.isfunction(function):
            assert "return" in typing.get_type_hints(function)


def test_the_reference_has_every_public_name():
    text = (Path(__file__).parents[1] / "docs" / "reference.md").read_text("utf-8")
    assert sorted(re.findall(r"::: metamerism\.(\w+)", text)) == sorted(mm.__all__)
