"""Run notebooks and store their outputs, with figures as PNG: python tools/refresh.py NOTEBOOK..."""

import base64
import io
import subprocess
import sys
from pathlib import Path
from typing import Any

import kaleido
import nbformat
from notebooks import execute, kernel
from PIL import Image


def as_png(figure: dict[str, Any]) -> dict[str, str]:
    size = {"format": "png", "width": 860, "height": figure["layout"].get("height", 400)}
    picture = Image.open(io.BytesIO(kaleido.calc_fig_sync(figure, opts=size)))
    small = io.BytesIO()  # every stored picture stays in git's history, and 256 colours take a third of the space
    picture.convert("RGB").quantize(256, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE).save(
        small, "png", optimize=True
    )
    return {"image/png": base64.b64encode(small.getvalue()).decode()}


def main(paths: list[Path]) -> None:
    kaleido.start_sync_server(mathjax=False, silence_warnings=True)
    try:
        for path in paths:
            print(path, flush=True)
            with kernel() as manager:
                notebook = execute(path, manager, as_png)
            draft = path.with_suffix(".part")
            nbformat.write(notebook, draft)
            draft.replace(path)
            subprocess.run([Path(sys.executable).with_name("nbdev_clean"), "--fname", path], check=True)
    finally:
        kaleido.stop_sync_server(silence_warnings=True)


if __name__ == "__main__":
    main([Path(name).resolve() for name in sys.argv[1:]] or sys.exit(__doc__))
