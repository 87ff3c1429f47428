"""The help is complete and true: docstrings, their examples, the API page and the summaries in Jupyter."""

import ast
import dataclasses
import doctest
import inspect
import re
import typing
from dataclasses import replace

import nbformat
import pytest
from notebooks import NBS

import gaitbook as gb


def ours(kind):
    """The classes of ours that an annotation mentions."""
    if inspect.isclass(kind) and kind.__module__.startswith("gaitbook"):
        return [kind]
    return [each for part in typing.get_args(kind) for each in ours(part)]


def members(kind):
    names = {name for base in kind.__mro__ if base.__module__.startswith("gaitbook") for name in vars(base)}
    return {name: getattr(kind, name) for name in sorted(names) if not name.startswith("_")}


def offered():
    """Every function, and every class, that can be reached from the top level by calls and attributes."""
    top = [getattr(gb, name) for name in gb.__all__ if name != "datasets"]
    waiting, seen = top + [getattr(gb.datasets, name) for name in gb.datasets.__all__], []
    while waiting:
        if (thing := waiting.pop()) in seen:
            continue
        seen.append(thing)
        if inspect.isclass(thing):
            for member in members(thing).values():
                getter = getattr(member, "fget", getattr(member, "func", None))
                waiting += ours(typing.get_type_hints(getter)["return"]) if getter else [member] * callable(member)
            fields = dataclasses.fields(thing) if dataclasses.is_dataclass(thing) else ()
            waiting += [kind for field in fields for kind in ours(field.type) if members(kind)]
        else:
            waiting += ours(typing.get_type_hints(thing)["return"])
    return {f"{each.__module__.split('.')[-1]}.{each.__qualname__}": each for each in seen}


OFFERED = dict(sorted(offered().items()))
FUNCTIONS = {name: thing for name, thing in OFFERED.items() if not inspect.isclass(thing)}
CLASSES = [thing for thing in OFFERED.values() if inspect.isclass(thing)]


def section(thing, title):
    found = re.search(rf"^{title}\n-+\n(.*?)(?=^\w+\n-+\n|\Z)", inspect.getdoc(thing), re.MULTILINE | re.DOTALL)
    return found[1] if found else ""


def listed(text):
    return {name.strip("* ") for names in re.findall(r"^(\S.*?) : ", text, re.MULTILINE) for name in names.split(",")}


def test_every_argument_result_and_attribute_is_described():
    assert len(FUNCTIONS) > 100 and len(CLASSES) > 30
    for name, function in FUNCTIONS.items():
        assert listed(section(function, "Parameters")) == set(inspect.signature(function).parameters) - {"self"}, name
        assert section(function, "Returns") or inspect.signature(function).return_annotation is None, name
        assert ">>>" in section(function, "Examples"), name
    for kind in CLASSES:
        fields = {field.name for field in dataclasses.fields(kind)} if dataclasses.is_dataclass(kind) else set()
        assert listed(section(kind, "Attributes") + section(kind, "Parameters")) == fields, kind
        assert all(inspect.getdoc(member) for name, member in members(kind).items() if name not in fields), kind


EXAMPLES = [name for name, thing in OFFERED.items() if ">>>" in (thing.__doc__ or "")]
OF_REAL_DATA = ("datasets.load", "datasets.fetch")


@pytest.mark.parametrize(
    "name", [pytest.param(n, marks=pytest.mark.slow) if n in OF_REAL_DATA else n for n in EXAMPLES]
)
def test_the_example(name, tmp_path, monkeypatch, request):
    if name in OF_REAL_DATA:
        request.getfixturevalue("data")
    monkeypatch.chdir(tmp_path)
    example = doctest.DocTestParser().get_doctest(inspect.getdoc(OFFERED[name]), {"gb": gb}, name, None, None)
    failed, attempted = doctest.DocTestRunner().run(example)
    assert attempted and not failed


def test_every_column_of_the_main_tables_is_described(model):
    walk = gb.simulate_walk(30, seed=1)
    result, strides, structure = model.compare(walk), gb.spatiotemporal(walk), model.structure
    for described, table in [
        (gb.GaitModel.cycles, model.cycles),
        (structure.summary, structure.summary()),
        (type(model.landmark), model.landmark.candidates),
        (type(result).cycles, result.cycles),
        (type(result).departures, result.departures),
        (type(found := gb.disparity(walk, model)), found.table),
        (gb.profile, gb.profile(walk.select("left_foot.contact"))),
        (gb.datasets.available, gb.datasets.available()),
        (type(strides.events), strides.events.quality),
        (type(strides.events).table, strides.events.table),
        (type(strides), strides.strides),
        (type(strides).summary, strides.summary),
        (type(result).episodes, result.episodes),
        (gb.differences, result.differences),
        (gb.bouts, gb.bouts(walk)),
        (gb.check, gb.check(walk)),
    ]:
        assert not [column for column in table if f"`{column}`" not in inspect.getdoc(described)]


def test_the_api_page_has_every_result_and_true_signatures():
    page = nbformat.read(NBS / "reference/api.ipynb", 4).cells[-1].outputs[0].data["text/markdown"]
    for kind in CLASSES:
        assert re.search(rf"^### (gb\.)?{kind.__name__}$", page, re.MULTILINE) or kind.__name__ == "Gait", kind
    calls = re.findall(r"^### gb\.([a-z_]+)\n\n```python\ngb\.(.*?)\n```", page, re.MULTILINE | re.DOTALL)
    assert {name for name, _ in calls} == {name for name in gb.__all__ if inspect.isfunction(getattr(gb, name))}
    for name, call in calls:
        shown, true = ast.parse(f"def {call}: pass").body[0].args, inspect.signature(getattr(gb, name)).parameters
        for kind, arguments in (("POSITIONAL_OR_KEYWORD", shown.args), ("KEYWORD_ONLY", shown.kwonlyargs)):
            assert [each.arg for each in arguments] == [key for key in true if true[key].kind.name == kind], name


def test_summaries_say_what_was_found_and_keep_names_as_text(walk, page):
    name = "<img src=x onerror=oops()> $a$ & <b>b</b>"
    rec = replace(walk.between(0, 40), name=name, notes=(name,))
    model = gb.fit(rec, n_states=1, names=[name])
    result = model.compare(replace(gb.simulate_walk(30, seed=1, change=gb.Change([8, 9, 10], degrees=10)), name=name))
    odd = gb.Recording({name: [1, 2]}, 1, units=name)
    for thing, found, call in [
        (rec, "40.0 s at 100 Hz", "gb.fit(rec)"),
        (odd, "2.0 s", ".plot("),
        (model, f"{len(model.cycles)} cycles", ".compare(later)"),
        (result, f"{result.cycles.departs.sum()} of {len(result.cycles)} cycles depart", ".departures"),
        (gb.spatiotemporal(rec), "stride time (s)", ".strides"),
    ]:
        page.set_content(thing._repr_html_())
        text = page.locator("body").inner_text()
        assert name in text and found in text and call in text and page.locator("img, b").count() == 0
