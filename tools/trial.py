"""A short use of each library that gaitbook rests on. check_install.py runs it in an empty folder, for each install."""

import subprocess
import sys
import traceback
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd

import gaitbook as gb
from gaitbook.readers.isolated import isolated
from gaitbook.readers.sources import Source
from gaitbook.rhythm.joint_coding import phrases


def command(*words: str) -> subprocess.CompletedProcess:
    return subprocess.run([Path(sys.executable).with_name("gaitbook"), *words], capture_output=True, text=True)


def commands() -> None:
    absent = command("analyze")
    assert absent.returncode == 2 and "Missing argument" in absent.stderr, absent.stderr
    for words in (["analyze", "--help"], ["course", "lessons"], ["demo"]):
        done = command(*words)
        assert done.returncode == 0, done.stderr
    assert Path("gaitbook-results/report.html").exists() and len(list(Path("lessons").glob("*.ipynb"))) >= 8


def methods() -> None:
    walk = gb.simulate_walk(40, fs=50)
    model = gb.load(gb.fit(walk).save("me.gait"))
    assert gb.fidelity(model.mimic(30, seed=0)).plot().to_json()
    assert gb.explore(model.compare(walk)) and gb.choose_clusters(walk) and gb.group_states(model)
    assert gb.fit_floquet(walk.select("left_foot.force_z")).reconstruct([10, 70], 130).max() > 400
    assert phrases(np.arange(20) % 3) > 2


def tables() -> None:
    table = pd.DataFrame({"time": np.arange(50) / 100, "Сила стопы": np.arange(50.0) % 7})
    table.to_parquet("a.parquet")
    table.to_csv("a.csv", index=False, encoding="cp1251")
    for name in ("a.parquet", "a.csv"):
        assert gb.read(name).fs == 100


def workbooks() -> None:
    book = openpyxl.Workbook()  # its first sheet stays empty
    sheet = book.create_sheet("walk")
    for row in [["time", "x"], *([k / 100, k % 7] for k in range(50))]:
        sheet.append(row)
    sheet["XFD1048576"] = "stray"
    book.save("a.xlsx")
    assert len(gb.read("a.xlsx")) == 50
    unaided = """
with contextlib.suppress(python_calamine.CalamineError):  # before 0.11 it aborts instead
    python_calamine.CalamineWorkbook.from_filelike(open("copy", "rb")).get_sheet_by_name("walk")
result = True
"""
    assert isolated("import contextlib, python_calamine", unaided, Source("a.xlsx", Path("a.xlsx")), "workbook")


def long_c3d() -> None:
    import ezc3d

    content = ezc3d.c3d()
    content["parameters"]["POINT"]["RATE"]["value"] = [100]
    content["parameters"]["POINT"]["LABELS"]["value"] = ["LKneeAngles"]
    content["data"]["points"] = np.ones((4, 1, 70_000))
    content["data"]["points"][0, 0] = np.arange(70_000)
    content.write("long.c3d")
    assert gb.read("long.c3d").data["left_knee.flexion"].tolist() == list(range(70_000))


def records() -> None:
    import actfast  # noqa: F401
    import pooch  # noqa: F401
    import wfdb

    wfdb.wrsamp("a", 100, ["mV"], ["x"], np.sin(np.arange(200.0))[:, None], fmt=["16"])
    assert len(gb.read("a.hea")) == 200


def batches() -> None:
    from distributed import Client

    file = gb.simulate_walk(20, fs=50).select("left_foot.acc").to_csv("trial.csv")
    with Client(
        processes=False, n_workers=1, protocol="tcp", host="127.0.0.1", dashboard_address="127.0.0.1:0"
    ) as client:
        gb.batch([file], out="batch", client=client)
    assert pd.read_csv("batch/measures.csv")["measure"].eq("cycles").any()


if __name__ == "__main__":
    failed = []
    for step in (commands, methods, tables, workbooks, long_c3d, records, batches):
        try:
            if step.__name__ in sys.argv or len(sys.argv) == 1:
                step()
        except Exception:
            traceback.print_exc()
            failed.append(step.__name__)
    sys.exit(f"Failed with {sys.executable}: {', '.join(failed)}" if failed else 0)
