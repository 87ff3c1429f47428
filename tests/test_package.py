"""The package keeps its shape."""

import ast
import graphlib
import importlib
import json
import os
import re
import shutil
import subprocess
import sys
from importlib.util import resolve_name

import pytest
from notebooks import ROOT

import gaitbook as gb
from gaitbook.foundations.files import cacheable

RESTS_ON = {
    "foundations": [],
    "recordings": ["foundations"],
    "simulation": ["recordings"],
    "readers": ["recordings"],
    "dynamics": ["recordings"],
    "sensors": ["recordings"],
    "activity": ["sensors"],
    "rhythm": ["activity"],
    "mimicking": ["rhythm"],
    "strides": ["rhythm"],
    "measures": ["strides", "dynamics"],
    "learning": ["mimicking", "strides"],
    "forces": ["mimicking", "strides", "dynamics"],
    "workflow": ["learning", "measures", "forces"],
    "reports": ["workflow"],
    "classroom": ["workflow", "readers", "simulation"],
    "widgets": ["workflow"],
    "retired": ["strides"],
    "commands": ["reports", "classroom", "readers", "simulation"],
}


def reach(part):
    return {part}.union(*map(reach, RESTS_ON[part]))


def modules():
    """The source of each module, by its address without `gaitbook.`."""
    files = [file for file in (ROOT / "gaitbook").glob("*/**/*.py") if file.stem != "__init__"]
    return {
        ".".join(file.relative_to(ROOT).with_suffix("").parts[1:]): file.read_text(encoding="utf-8") for file in files
    }


def imports():
    """For each module, those of ours that it imports: anywhere in the file, for types alone too."""
    found = {own: set() for own in modules()}
    for own, source in modules().items():
        for node in ast.walk(ast.parse(source)):
            if isinstance(node, ast.ImportFrom):
                name = resolve_name("." * node.level + (node.module or ""), f"gaitbook.{own}".rpartition(".")[0])
                is_module = name.removeprefix("gaitbook.") in found
                names = [name] if is_module else [f"{name}.{alias.name}" for alias in node.names]
            else:
                names = [alias.name for alias in node.names] if isinstance(node, ast.Import) else []
            found[own] |= {name.removeprefix("gaitbook.") for name in names if name.startswith("gaitbook.")}
    return found


def test_imports_point_one_way_with_no_circle():
    graph = imports()
    for module, used in graph.items():
        assert used <= set(graph), module
        assert {name.split(".")[0] for name in used} <= reach(module.split(".")[0]), module
    assert len(list(graphlib.TopologicalSorter(graph).static_order())) == len(graph) > 60


def test_the_site_teaches_first():
    teaching, appendix = (ROOT / "_quarto.yml").read_text().split("section: Appendix")
    taught = {"sensors", "activity", "rhythm", "mimicking", "strides", "measures", "learning", "dynamics", "forces"}
    assert set(re.findall(r"- (\w+)/", teaching)) == {"introduction", *taught, "course", "studies", "reference"}
    assert set(re.findall(r"- (\w+)/", appendix)) == set(RESTS_ON) - {*taught, "retired"}


def test_a_constant_has_one_value():
    values = {}
    for own in (name for name in modules() if not name.startswith("classroom.answers")):  # each has its EXERCISES
        for name, value in vars(importlib.import_module(f"gaitbook.{own}")).items():
            if name.isupper() and not name.startswith("_"):
                values.setdefault(name, set()).add(repr(value))
    assert len(values) > 300 and [name for name, own in values.items() if len(own) > 1] == []


def test_no_further_step_is_promised():
    """Constants are not in the releases' lists, and so are left out here."""
    files = (ROOT / "tests/files").glob("names-*.json")
    released = {address.split(":")[1] for file in files for address in json.loads(file.read_text())["names"]}
    page = (ROOT / "nbs/reference/api.ipynb").read_text(encoding="utf-8")
    offered = {name for own in modules() for name in importlib.import_module(f"gaitbook.{own}").__all__}
    assert [name for name in offered - released if not name.isupper() and f"{name}\\n" not in page] == []


def test_importing_loads_nothing_slow():
    loaded = subprocess.check_output(
        [sys.executable, "-c", "import sys; from gaitbook import fit, read, profile; print(*sys.modules)"], text=True
    )
    assert not {"antropy", "sklearn", "nbdev", "fastcore", "ipywidgets", "scipy.signal", "scipy.stats"} & set(
        loaded.split()
    )


@pytest.mark.slow
def test_it_runs_where_numba_can_keep_nothing(tmp_path):
    """A file stands wherever a cache folder would go. Unlike permissions, that stops root too."""
    shutil.copytree(ROOT / "gaitbook", tmp_path / "gaitbook", ignore=shutil.ignore_patterns("__pycache__"))
    for part in [*RESTS_ON, "readers/formats"]:
        (tmp_path / "gaitbook" / part / "__pycache__").touch()
    (home := tmp_path / "home").touch()
    code = """
import gaitbook as gb, gaitbook.commands.cli
from gaitbook.dynamics import entropy, hurst
from gaitbook.rhythm import tracking, ward
kernels = [f for module in (entropy, hurst, tracking, ward) for f in vars(module).values() if hasattr(f, "py_func")]
assert kernels and not any(kernel.stats.cache_path for kernel in kernels)
assert gb.sample_entropy([k * k % 17 for k in range(300)]).value >= 0
"""
    places = dict.fromkeys(["HOME", "XDG_CACHE_HOME", "NUMBA_CACHE_DIR"], str(home))
    subprocess.run([sys.executable, "-c", code], cwd=tmp_path, env=os.environ | places, check=True)


def test_every_kernel_is_cached_where_that_is_possible():
    source = "".join(modules().values())
    assert set(re.findall(r"@njit(\(cache=[^,)]*|)", source)) == {"(cache=cacheable(__name__"}
    assert cacheable("gaitbook.foundations.files") and not cacheable("__main__")


def test_every_public_name_exists_and_is_described():
    assert len(gb.__all__) > 25 and all(getattr(gb, name).__doc__ for name in gb.__all__)
