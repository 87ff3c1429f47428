"""Run the book's notebooks in a real kernel."""

import os
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

import nbformat
from nbclient import NotebookClient

ROOT = Path(__file__).resolve().parent.parent
NBS = ROOT / "nbs"
PLOTLY = "application/vnd.plotly.v1+json"
WIDGET = "application/vnd.jupyter.widget-view+json"
_SKIPPED = re.compile(r"^#\s?\|\s*(notest|eval:\s*false)\s*$", re.MULTILINE)


def all_notebooks() -> list[Path]:
    return sorted(path for path in NBS.rglob("*.ipynb") if ".ipynb_checkpoints" not in path.parts)


def needs_data(path: Path) -> bool:
    """Whether the notebook runs on the real recordings."""
    return path.parent.name == "studies" and path.stem != "marea" or path.stem == "validation"


def is_measured(path: Path) -> bool:
    """Whether the notebook is a long measurement, run only by its own make target."""
    return path.stem in ("validation", "benchmarks")


def execute(path: Path, draw: Callable[[dict[str, Any]], dict[str, str]] | None = None, cwd: Path | None = None) -> Any:
    """The notebook with fresh outputs. `draw` turns each plotly figure into the MIME bundle to keep."""
    notebook = nbformat.read(path, 4)
    for cell in notebook.cells:
        if _SKIPPED.search(cell.source):
            cell.metadata.tags = ["skip-execution"]
    client = NotebookClient(
        notebook,
        timeout=3000,
        store_widget_state=False,
        record_timing=False,
        coalesce_streams=True,
        resources={"metadata": {"path": cwd or path.parent}},
    )
    client.execute(env=os.environ | {"PLOTLY_RENDERER": "plotly_mimetype"})
    for cell in notebook.cells:
        cell.metadata.pop("tags", None)
        if cell.cell_type != "code":
            continue
        # Widgets are live only in Jupyter, and progress messages belong to one run.
        cell.outputs = [
            out for out in cell.outputs if WIDGET not in out.get("data", {}) and out.get("name") != "stderr"
        ]
        for out in cell.outputs:
            if draw and PLOTLY in out.get("data", {}):
                out.data, out.metadata = draw(out.data[PLOTLY]), {}
    return notebook
