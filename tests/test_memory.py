"""Sizes from a header or an argument. The jobs run in a process of their own, with a cap on its memory."""

import gzip
import json
import os
import re
import subprocess
import sys
import zipfile
from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import psutil
import pytest

import gaitbook as gb
from gaitbook.dynamics.embedding import embed
from gaitbook.dynamics.series import henon, lorenz
from gaitbook.foundations import memory
from gaitbook.foundations.archive import pack, unpack
from gaitbook.recordings.signals import fgn
from gaitbook.recordings.units import at_rate

pytestmark = pytest.mark.slow

FILES = Path(__file__).parent / "files"
CAP = 700_000_000
NO_ROOM = r"needs about \S+ GB of memory, and only 0\.\d+ GB are free"


@cache
def saved(name="v2"):
    return gb.load(FILES / f"simulated-{name}.gait")


def compare_at(fs):
    return saved().compare(replace(saved().recording, fs=fs), alpha=0.2)


def edited(**parts):
    about, own = unpack(FILES / "simulated-v2.gait")
    about["rhythm"]["period"] = parts.pop("period", 59)
    Path("a.gait").write_bytes(pack("gait", about, own | parts))
    return gb.load("a.gait").compare(saved().recording, alpha=0.2)


def workbook(*strays, edit=lambda xml: xml):
    book = openpyxl.Workbook()
    for row in [["time (s)", "x"], *([k / 100, k % 7] for k in range(50))]:
        book.active.append(row)
    for cell in strays:
        book.active[cell] = "oops"
    book.save("whole.xlsx")
    with zipfile.ZipFile("whole.xlsx") as old, zipfile.ZipFile("a.xlsx", "w", zipfile.ZIP_DEFLATED) as new:
        for name in old.namelist():
            new.writestr(name, edit(old.read(name)) if name.endswith("sheet1.xml") else old.read(name))
    rec = gb.read("a.xlsx")
    return rec, rec.notes


def record(header):
    Path("a.dat").write_bytes(bytes(2000))
    Path("part.hea").write_text("part 1 100 100000000000\na.dat 16 200 16 0 0 0 0 x\n")
    Path("a.hea").write_text(header + "\n")
    return gb.read("a.hea")


def gappy():
    time = np.r_[np.arange(500), 900_000 + np.arange(500)] / 100
    pd.DataFrame(np.ones((1000, 200))).add_prefix("x").assign(time=time).to_csv("gappy.csv", index=False)
    return gb.read("gappy.csv")


def long_text():
    with open("long.csv", "w") as file:
        file.write("x,y\n" + "1,2\n" * 200_000)
        file.truncate(10**9)  # sparse: it takes no room
    return gb.read("long.csv", fs=100)


def long_parquet():
    import pyarrow.parquet as pq
    from pyarrow import nulls, table

    pq.write_table(table({f"x{k}": nulls(4_000_000, "float32") for k in range(10)}), "long.parquet")
    return gb.read("long.parquet", fs=100)


JOBS = {
    "a stray cell below": (lambda: workbook("Z1048576"), r"1 channels, 0.5 s at 100 Hz.*Z1048576"),
    "stray cells in the corners": (lambda: workbook("XFD3", "XFD1048576"), r"1 channels, 0.5 s.*XFD3, XFD1048576"),
    "a second table far away": (lambda: workbook(*(f"Z{10**6 + k}" for k in range(30))), "Error.*far apart"),
    "a sheet that is cut off": (lambda: workbook(edit=lambda xml: xml[:1500]), "Error.*not a readable"),
    "a sheet with a wrong tag": (lambda: workbook(edit=lambda xml: xml.replace(b"</v>", b"<</x", 9)), "Error.*not a r"),
    "a wrong cell address": (lambda: workbook(edit=lambda xml: xml.replace(b'"B9"', b'"9?"')), "Error.*not a readable"),
    "a WFDB length": (lambda: record("a 1 100 100000000000\na.dat 16 200 16 0 0 0 0 x"), "Error.*header states"),
    "a WFDB frame": (lambda: record("a 1 100 1000\na.dat 16x100000000 200 16 0 0 0 0 x"), "Error.*header states"),
    "a WFDB skew": (lambda: record("a 1 100 1000\na.dat 16:100000000000 200 16 0 0 0 0 x"), NO_ROOM),
    "a WFDB segment": (lambda: record("a/1 1 100 100000000000\npart 100000000000"), "Error.*header states"),
    "a packed WFDB record": (lambda: record("a 1 100 100000000000\na.dat 516 200 16 0 0 0 0 x"), NO_ROOM),
    "a long gap": (gappy, NO_ROOM),
    "a long text": (long_text, NO_ROOM),
    "a long Parquet table": (long_parquet, NO_ROOM),
    "compare at 0.01 Hz": (lambda: compare_at(0.01), "Error: At 0.01 Hz"),
    "compare at 1 GHz": (lambda: compare_at(1e9), "Error.*no complete cycle"),
    "a period of 0": (lambda: edited(period=0), "Error.*damaged"),
    "a period of 10^11": (lambda: edited(period=1e11), "Error.*damaged"),
    "an empty template": (
        lambda: edited(template_centre=np.ones((0, 3)), template_spread=np.ones(0)),
        "Error.*damaged",
    ),
    "resampling": (lambda: at_rate(np.ones(1000), 0.001, 100), NO_ROOM),
    "simulate_walk": (lambda: gb.simulate_walk(36_000), NO_ROOM),
    "smooth mimicry": (lambda: saved().mimic(10**6), NO_ROOM),
    "the paper's mimicry": (lambda: saved().mimic(10**12, method="paper"), NO_ROOM),
    "reconstruct": (lambda: saved("force-v1").reconstruct([20, 135], 10**11), NO_ROOM),
    "noise": (lambda: fgn(10**10, 0.7), NO_ROOM),
    "a map": (lambda: henon(10**10), NO_ROOM),
    "a flow": (lambda: lorenz(10**10), NO_ROOM),
    "an embedding": (lambda: embed(np.ones(10**5), 1, 50_000), NO_ROOM),
}


@pytest.fixture(scope="module")
def outcomes(tmp_path_factory):
    if sys.platform != "linux":
        pytest.skip("only Linux enforces the cap")
    done = subprocess.run(
        [sys.executable, __file__, *JOBS], cwd=tmp_path_factory.mktemp("jobs"), stdout=subprocess.PIPE, timeout=300
    )
    return dict(map(json.loads, done.stdout.splitlines()))


@pytest.mark.xdist_group("capped")
@pytest.mark.parametrize("job", JOBS)
def test_a_wild_size_is_read_or_refused(outcomes, job):
    assert re.search(JOBS[job][1], outcomes[job]) and not outcomes[job].startswith("Crash")


@pytest.mark.parametrize(
    "listing, mount, names",
    [
        ("0::/hub/me", "", ["memory.max", "memory.current", "inactive_file"]),
        (
            "5:cpu:/\n4:memory:/hub/me",
            "memory",
            ["memory.limit_in_bytes", "memory.usage_in_bytes", "total_inactive_file"],
        ),
    ],
)
def test_the_tightest_control_group_counts(tmp_path, listing, mount, names):
    assert memory._left_in_groups(tmp_path) == np.inf
    (tmp_path / "proc/self").mkdir(parents=True)
    (tmp_path / "proc/self/cgroup").write_text(listing)
    for group, limit in {"": 9000, "hub": 1000, "hub/me": "max"}.items():
        (folder := tmp_path / "sys/fs/cgroup" / mount / group).mkdir(parents=True)
        for name, text in {names[0]: limit, names[1]: 700, "memory.stat": f"anon 5\n{names[2]} 100"}.items():
            (folder / name).write_text(f"{text}\n")
    assert memory._left_in_groups(tmp_path) == 400


def test_the_least_limit_counts_unless_the_user_knows_better(monkeypatch):
    assert 0 < memory.available_memory() <= psutil.virtual_memory().total
    monkeypatch.setattr(memory, "_left_in_groups", lambda: 400)
    assert memory.available_memory() == 400
    monkeypatch.setenv("GAITBOOK_MEMORY_GB", "1.5")
    assert memory.available_memory() == 1.5e9
    monkeypatch.setenv("GAITBOOK_MEMORY_GB", "plenty")
    with pytest.raises(gb.GaitbookError, match="GAITBOOK_MEMORY_GB"):
        memory.available_memory()


def test_what_is_packed_is_not_unpacked_without_room(tmp_path, monkeypatch):
    text = b"x\n" + b"1\n" * 50_000
    (tmp_path / "a.gz").write_bytes(gzip.compress(text))
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        archive.writestr("a.csv", text)
    monkeypatch.setattr(memory, "SMALL_JOB", 0)
    monkeypatch.setenv("GAITBOOK_MEMORY_GB", "0.00005")
    for opens, path in [
        (gb.read, tmp_path / "a.gz"),
        (gb.read, tmp_path / "a.zip"),
        (gb.load, FILES / "simulated-v1.gait"),
    ]:
        with pytest.raises(gb.GaitbookError, match="Unpacking .* needs about"):
            opens(path)


if __name__ == "__main__":
    import resource

    os.environ.pop("GAITBOOK_MEMORY_GB", None)
    for job in sys.argv[1:]:
        limit = psutil.Process().memory_info().vms + CAP  # anew each time, since libraries reserve room as they load
        resource.setrlimit(resource.RLIMIT_AS, (limit, resource.getrlimit(resource.RLIMIT_AS)[1]))
        try:
            outcome = str(JOBS[job][0]())
        except gb.GaitbookError as error:
            outcome = f"Error: {error}"
        except Exception as error:
            outcome = f"Crash: {error!r}"
        print(json.dumps([job, outcome]), flush=True)
