"""Run the book's notebooks in a real kernel."""

import os
import re
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import nbformat
from jupyter_client.manager import AsyncKernelManager
from jupyter_core.utils import run_sync
from nbclient import NotebookClient

ROOT = Path(__file__).resolve().parent.parent
NBS = ROOT / "nbs"
PLOTLY = "application/vnd.plotly.v1+json"
WIDGET = "application/vnd.jupyter.widget-view+json"
Draw = Callable[[dict[str, Any]], dict[str, str]]


def all_notebooks() -> list[Path]:
    """The pages of the book. The assignments hold their marking, and are none; nor are the retired functions."""
    return sorted(path for path in NBS.rglob("*.ipynb") if not path.parent.name.startswith((".", "_", "retired")))


def is_measured(path: Path) -> bool:
    """Whether the notebook is a long measurement, run only by its own make target."""
    return path.stem in ("validation", "benchmarks")


def needs_data(path: Path) -> bool:
    """Whether the notebook is a study of the real recordings, or a lesson that ends on one."""
    return (path.parent.name == "studies" and path.stem != "marea") or path.name[0].isdigit()


def follows_a_real_walk(path: Path) -> bool:
    """Whether the chapter shows a real recording where that is at hand, and a simulated one elsewhere."""
    return path.parent.name not in ("classroom", "course") and "load_real(" in path.read_text(encoding="utf-8")


def with_compiled_kernels(source: str, path: Path) -> str:
    """A cell's code, followed by imports of its numba kernels if the library has the very same ones, compiled."""
    module = ROOT / "gaitbook" / path.relative_to(NBS).with_suffix(".py")
    kernels = re.findall(r"^@njit.*\ndef (\w+)", source, re.MULTILINE)
    if not kernels or not module.exists() or not is_exported(path, module):
        return source
    return f"{source}\nfrom {'.'.join(module.relative_to(ROOT).with_suffix('').parts)} import {', '.join(kernels)}"


def is_exported(path: Path, module: Path) -> bool:
    """Whether `module` has every exported cell of the notebook, as it now is."""
    cells = [cell.source for cell in nbformat.read(path, 4).cells if cell.source.startswith("#| export")]
    lines = {line for cell in cells for line in cell.splitlines() if not re.match(r"\s*(#|from |_all_)", line)}
    return lines <= set(module.read_text(encoding="utf-8").splitlines())


@contextmanager
def kernel() -> Iterator[AsyncKernelManager]:
    """One kernel for many notebooks: starting one and importing gaitbook takes longer than most chapters do."""
    manager = AsyncKernelManager()
    paths = os.pathsep.join(filter(None, [str(ROOT / "tools"), os.environ.get("PYTHONPATH")]))
    run_sync(manager.start_kernel)(env=os.environ | {"PLOTLY_RENDERER": "plotly_mimetype", "PYTHONPATH": paths})
    try:
        yield manager
    finally:
        run_sync(manager.shutdown_kernel)(now=True)


def execute(path: Path, manager: AsyncKernelManager, draw: Draw | None = None) -> Any:
    """The notebook, run in an empty folder and namespace. `draw` turns each plotly figure into the output to keep."""
    notebook = nbformat.read(path, 4)
    sources = [cell.source for cell in notebook.cells]
    for cell in notebook.cells if path.is_relative_to(NBS) else ():
        cell.source = with_compiled_kernels(cell.source, path)
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        settings = {name: os.environ.get(name, "") for name in ("GAITBOOK_DATA", "GAITBOOK_MIRROR")}
        prelude = f"import os\nos.chdir({folder!r})\nos.environ.update({settings!r})\n%reset -f"
        notebook.cells.insert(0, nbformat.v4.new_code_cell(prelude))
        notebook.cells.append(nbformat.v4.new_code_cell(f"__import__('os').chdir({str(ROOT)!r})"))
        options = {"timeout": 3000, "store_widget_state": False, "record_timing": False, "coalesce_streams": True}
        client = NotebookClient(notebook, km=manager, **options)
        try:
            client.execute()
        finally:
            client.kc.stop_channels()
    notebook.cells = notebook.cells[1:-1]
    for cell, source in zip(notebook.cells, sources):
        cell.source = source
    for cell in (cell for cell in notebook.cells if cell.cell_type == "code"):
        cell.outputs = [out for out in cell.outputs if out.get("name") != "stderr"]  # progress belongs to one run
        for out in cell.outputs:
            if WIDGET in out.get("data", {}):
                out.data = {"text/markdown": "*A widget appears here when you run this notebook in JupyterLab.*"}
            elif draw and PLOTLY in out.get("data", {}):
                out.data, out.metadata = draw(out.data[PLOTLY]), {}
    return notebook
