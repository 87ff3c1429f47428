"""Build the site in _docs/ from _quarto.yml, running the chapters so that their figures are interactive."""

import hashlib
import re
import shutil
import subprocess
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from functools import cache
from multiprocessing import get_context
from pathlib import Path
from typing import Any

import nbformat
import plotly.io as pio
from notebooks import NBS, ROOT, all_notebooks, execute, follows_a_real_walk, is_measured, kernel, needs_data
from plotly.offline import get_plotlyjs

PAGES = ROOT / "_pages"  # the notebooks as they were last run, by the tests or for the site
KATEX = Path("/usr/share/javascript/katex")
DOWNLOAD = '<p class="download"><a href="{}" download>Download this page as a notebook</a></p>'
DIRECTIVES = re.compile(r"(#\s?\|.*\n?)*")


def as_html(figure: dict[str, Any]) -> dict[str, str]:
    options = {"default_height": figure["layout"].get("height", 400), "config": {"displaylogo": False}}
    return {
        "text/html": pio.to_html(
            figure, include_plotlyjs=False, full_html=False, auto_play=False, validate=False, **options
        )
    }


def for_quarto(source: str) -> str:
    """A code cell with nbdev's directives turned into Quarto's."""
    heading = DIRECTIVES.match(source)[0]
    code, kinds = source[len(heading) :], set(re.findall(r"\|\s*([\w-]+)", heading))
    defined = re.findall(r"^(?:def|class) (\w+)", code, re.MULTILINE)
    folded = "#| code-fold: true\n#| code-summary: '{}'\n"
    if kinds & {"default_exp", "hide"}:
        return "#| include: false\n"
    if (
        "export" in kinds
        or {"exporti", "code-fold"} <= kinds
        or re.fullmatch(r"((import|from) [^(\n]*(\([^)]*\))?\n*)+", code)
    ):
        imports = "Imports" if kinds else "Imports for the examples"
        summary = "Source of " + ", ".join(defined) if defined else imports if "import " in code else "Source"
        return folded.format(summary) + code
    if "code-fold" in kinds:
        return folded.format("Code of the drawing") + code
    if code.startswith("# Solution"):
        return folded.format("Solution") + "#| output: false\n" + code
    return "#| echo: false\n" + code if "echo" in kinds else code


def printed(cell: Any) -> str:
    """What a solution printed, as comments. Left below its fold, that would give the answer away."""
    lines = "".join(out.get("text", "") for out in cell.outputs).splitlines()
    return "\n\n# It prints:" + "".join(f"\n# {line}" for line in lines) if lines else ""


def keeps_its_outputs(path: Path) -> bool:
    """Only a teaching chapter's figures are drawn afresh, to be interactive. Those of real recordings stay pictures."""
    teaching = (ROOT / "_quarto.yml").read_text(encoding="utf-8").split("section: Course")[0]
    is_drawn = f"- {path.relative_to(NBS).as_posix()}" in teaching and "image/png" in path.read_text(encoding="utf-8")
    return not is_drawn or needs_data(path) or follows_a_real_walk(path)


@cache
def library_digest() -> bytes:
    files = [*sorted((ROOT / "gaitbook").rglob("*.py")), Path(__file__), ROOT / "constraints.txt"]
    return hashlib.sha256(b"".join(file.read_bytes() for file in files)).digest()


def last_run(path: Path) -> Path:
    """Where the run of this very notebook, with this very library, is kept."""
    return PAGES / f"{hashlib.sha256(library_digest() + path.read_bytes()).hexdigest()}.ipynb"


def run(path: Path, manager: Any) -> Any:
    """Run a notebook, and keep the result if the site can use it."""
    if keeps_its_outputs(path):
        return execute(path, manager)
    notebook = execute(path, manager, as_html)
    PAGES.mkdir(exist_ok=True)
    nbformat.write(notebook, draft := last_run(path).with_suffix(f".{id(notebook)}.part"))
    draft.replace(last_run(path))
    return notebook


def run_all(paths: list[Path]) -> None:
    with kernel() as manager:
        for path in paths:
            print(path.relative_to(ROOT), flush=True)
            run(path, manager)


def stage(folder: Path) -> None:
    """Put every page into `folder`, running only the chapters that have not been run as they are."""
    runs = {path: last_run(path) for path in all_notebooks() if not keeps_its_outputs(path)}
    for stale in set(PAGES.glob("*")) - set(runs.values()):
        stale.unlink()
    if missing := [path for path, kept in runs.items() if not kept.exists()]:
        with ProcessPoolExecutor(2, get_context("spawn")) as pool:
            list(pool.map(run_all, [missing[::2], missing[1::2]]))
    for path in all_notebooks():
        notebook = nbformat.read(runs.get(path, path), 4)
        for cell in (cell for cell in notebook.cells if cell.cell_type == "code"):
            cell.source += printed(cell) if cell.source.startswith("# Solution") else ""
            cell.source = ("#| echo: false\n" if is_measured(path) else "") + for_quarto(cell.source)
        target = folder / path.relative_to(NBS)
        target.parent.mkdir(parents=True, exist_ok=True)
        nbformat.write(notebook, target)


def render(folder: Path, site: Path) -> None:
    """Render the staged pages into `site`, with every script a local one."""
    shutil.copy(ROOT / "_quarto.yml", folder)
    shutil.copy(NBS / "styles.css", folder)
    shutil.copytree(NBS / "images", folder / "images", dirs_exist_ok=True)
    (folder / "plotly.min.js").write_text(get_plotlyjs(), encoding="utf-8")
    subprocess.run(
        [shutil.which("quarto") or Path(sys.executable).with_name("smalldocs"), "render", folder], check=True
    )
    shutil.rmtree(site, ignore_errors=True)
    shutil.move(folder / "_docs", site)
    if KATEX.exists():
        shutil.copytree(KATEX, site / "katex")
    fitting = f"<script>{(NBS / 'figures.js').read_text(encoding='utf-8')}</script>"
    for page in site.rglob("*.html"):
        text, top = page.read_text(encoding="utf-8"), "../" * (len(page.relative_to(site).parts) - 1)
        if (source := NBS / page.relative_to(site).with_suffix(".ipynb")).exists():
            shutil.copy(source, page.with_suffix(".ipynb"))
            text = text.replace("</main>", DOWNLOAD.format(source.name) + "</main>", 1)
        if "plotly-graph-div" in text:
            text = text.replace("</head>", f'<script src="{top}plotly.min.js"></script>{fitting}</head>', 1)
        if KATEX.exists():
            text = re.sub(r'https://[^"]*/katex@[\w.]+/dist', f"{top}katex", text).replace(
                "auto-render.min.js", "auto-render.js"
            )
        page.write_text(text, encoding="utf-8")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as staging:
        stage(Path(staging))
        render(Path(staging), ROOT / "_docs")
    print(f"Open {ROOT / '_docs/index.html'}. Search needs a server: python -m http.server -d _docs")
