"""The notebooks run, and the package keeps its shape."""

import ast
import subprocess
import sys

import pytest
from notebooks import NBS, ROOT, all_notebooks, execute, is_measured, needs_data

BELOW = {"foundations": set(), "recordings": {"foundations"}}
BELOW |= {part: {"foundations", "recordings"} for part in ("rhythm", "strides", "dynamics", "forces")}
BELOW["strides"] = BELOW["dynamics"] | {"dynamics"}
BELOW["forces"] = BELOW["strides"] | {"strides"}
BELOW["mimicking"] = BELOW["rhythm"] | {"rhythm"}
BELOW["workflow"] = set(BELOW)
BELOW["widgets"] = set(BELOW)


@pytest.mark.parametrize(
    "path", [p for p in all_notebooks() if not is_measured(p)], ids=lambda p: str(p.relative_to(NBS))
)
def test_notebook_runs(path, request, tmp_path):
    if needs_data(path):
        request.getfixturevalue("data")
    assert execute(path, cwd=tmp_path).cells


def test_imports_point_one_way():
    for module in (ROOT / "gaitbook").glob("*/*.py"):
        for node in ast.walk(ast.parse(module.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.level == 2:
                assert node.module.split(".")[0] in BELOW[module.parent.name], (module, node.module)


def test_importing_loads_nothing_slow():
    loaded = subprocess.check_output([sys.executable, "-c", "import gaitbook, sys; print(*sys.modules)"], text=True)
    assert not {"antropy", "sklearn", "nbdev", "fastcore", "ipywidgets", "scipy.signal", "scipy.stats"} & set(
        loaded.split()
    )
