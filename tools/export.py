"""Export gaitbook/ and README.md from the notebooks. With --check, change nothing and fail if they differ."""

import base64
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import nbformat
from notebooks import NBS, ROOT

PICTURE = Path("nbs/images/readme.png")


def write_readme(root: Path) -> None:
    parts = []
    for cell in nbformat.read(NBS / "index.ipynb", 4).cells:
        if cell.cell_type == "markdown":
            parts.append(re.sub(r"\]\((?!\w+:|#)", "](nbs/", cell.source))
            continue
        if not re.match(r"#\s?\|\s*echo: false", cell.source):
            parts.append(f"```python\n{cell.source}\n```")
        for out in cell.outputs:
            data = out.get("data", {})
            if "image/png" in data:
                (root / PICTURE).parent.mkdir(exist_ok=True)
                (root / PICTURE).write_bytes(base64.b64decode(data["image/png"]))
                parts.append(f"![A learner's foot from the side, before and after]({PICTURE.as_posix()})")
            elif "text/markdown" in data:
                parts.append(data["text/markdown"])
            else:
                parts.append(f"```text\n{(out.get('text') or data['text/plain']).rstrip()}\n```")
    (root / "README.md").write_text("\n\n".join(parts) + "\n", encoding="utf-8", newline="\n")


def write_lessons(root: Path) -> None:
    (folder := root / "gaitbook/lessons").mkdir()
    for path in NBS.glob("course/[0-9]*.ipynb"):
        notebook = nbformat.read(path, 4)
        for cell in notebook.cells:
            if cell.cell_type == "code":
                cell.outputs, cell.execution_count = [], None
        nbformat.write(notebook, folder / path.name)
    shutil.copytree(root / "nbs/_assignments", folder / "assignments")


def export_to(root: Path) -> dict[Path, bytes]:
    """Export into the empty folder `root`, so that a deleted notebook leaves no module behind."""
    shutil.copytree(NBS, root / "nbs", ignore=shutil.ignore_patterns(".ipynb_checkpoints"))
    shutil.copy(ROOT / "settings.ini", root)
    subprocess.run([Path(sys.executable).with_name("nbdev_export")], cwd=root, check=True)
    shutil.copy(NBS / "readers/manifest.tsv", root / "gaitbook/readers")
    shutil.copy(NBS / "activity/network.json", root / "gaitbook/activity")
    write_lessons(root)
    write_readme(root)
    return exported(root)


def exported(root: Path) -> dict[Path, bytes]:
    files = [*(root / "gaitbook").rglob("*"), root / "README.md", root / PICTURE]
    return {
        file.relative_to(root): file.read_bytes()
        for file in files
        if file.is_file() and "__pycache__" not in file.parts
    }


def main(check: bool) -> None:
    with tempfile.TemporaryDirectory() as folder:
        fresh, present = export_to(Path(folder)), exported(ROOT)
    differing = sorted(name for name in fresh | present if fresh.get(name) != present.get(name))
    if check and differing:
        sys.exit("These differ from the notebooks; run `make export`:\n" + "\n".join(map(str, differing)))
    for name in differing:
        if name in fresh:
            (ROOT / name).parent.mkdir(parents=True, exist_ok=True)
            (ROOT / name).write_bytes(fresh[name])
        else:
            (ROOT / name).unlink()


if __name__ == "__main__":
    main("--check" in sys.argv)
