"""The package keeps its shape."""

import ast
import subprocess
import sys

from notebooks import ROOT

import gaitbook as gb

BELOW = {"foundations": set(), "recordings": {"foundations"}}
BELOW |= {part: {"foundations", "recordings"} for part in ("rhythm", "dynamics")}
BELOW |= {part: BELOW[base] | {base} for part, base in (("mimicking", "rhythm"), ("strides", "dynamics"))}
BELOW["forces"] = BELOW["strides"] | {"strides"}
BELOW["workflow"] = set(BELOW)
BELOW["widgets"] = set(BELOW)


def test_imports_point_one_way():
    for module in (ROOT / "gaitbook").glob("*/*.py"):
        for node in ast.walk(ast.parse(module.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.level == 2:
                assert node.module.split(".")[0] in BELOW[module.parent.name], (module, node.module)


def test_importing_loads_nothing_slow():
    loaded = subprocess.check_output(
        [sys.executable, "-c", "import sys; from gaitbook import fit, read, profile; print(*sys.modules)"], text=True
    )
    assert not {"antropy", "sklearn", "nbdev", "fastcore", "ipywidgets", "scipy.signal", "scipy.stats"} & set(
        loaded.split()
    )


def test_every_public_name_exists_and_is_described():
    assert len(gb.__all__) > 25 and all(getattr(gb, name).__doc__ for name in gb.__all__)
