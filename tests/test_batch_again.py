"""What a batch keeps when it is run again, and what cannot stop it. A stand-in does the measuring."""

import hashlib
import importlib
import json
import os
import signal
import subprocess
import sys
import time
import zipfile
from pathlib import Path

import pandas as pd
import pytest

import gaitbook as gb
from gaitbook.commands import ledger, workers

batching = importlib.import_module("gaitbook.commands.batch")
pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore::gaitbook.foundations.errors.GaitbookWarning")]
NEW = 7777.0


def measure(work, jobs, *_):
    for path, _ in jobs:
        row = {"measure": "cycles", "channel": "", "value": NEW, "unit": "", "note": ""}
        yield path, {"rows": [row]} if path.read_text().startswith("walk") else {"error": "It is no recording."}


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(batching, "share_out", measure)
    Path("in").mkdir()
    for person in (1, 2):
        Path(f"in/S{person}_D1.csv").write_text(f"walk {person}")
    return lambda paths="in", **options: gb.batch(paths, "out", progress=False, **options)


def everything(folder="out"):
    return {file.relative_to(folder): file.read_bytes() for file in Path(folder).rglob("*") if file.is_file()}


@pytest.mark.parametrize("paths", ["in", "in/*.csv", ["in/S1_D1.csv", "in/S2_D1.csv"]], ids=str)
@pytest.mark.parametrize("fault", ["unmounted", "missing", "fewer", "unreadable"])
def test_finished_results_stay_when_their_files_are_out_of_reach(run, paths, fault):
    first = run(paths)
    os.rename("in", "away")
    if fault != "missing":
        os.mkdir("in")
    if fault in ("fewer", "unreadable"):
        Path("in/S1_D1.csv").write_text("walk 1")
    if fault == "unreadable":
        Path("in/S2_D1.csv").write_text("")
    with pytest.warns(gb.GaitbookWarning, match="keeps their earlier results"):
        run(paths)
    table = pd.read_csv("out/measures.csv").dropna(subset="value").set_index("person")
    assert table.value.to_dict() == {"S1": NEW, "S2": NEW} and "Kept from an earlier run" in table.note["S2"]
    assert pd.isna(table.note["S1"]) == (fault in ("fewer", "unreadable"))
    Path("in").mkdir(exist_ok=True)
    for file in Path("away").iterdir():
        file.replace("in" / Path(file.name))
    assert run(paths).equals(first)


def test_trials_that_moved_count_once_and_others_can_be_left_out(run):
    run()
    os.rename("in", "moved")
    os.rename("moved/S2_D1.csv", "moved/S3_D1.csv")
    assert run("moved").person.tolist() == ["S1", "S3"]
    assert run("moved/S1*", only_these=True).person.tolist() == ["S1"]
    assert run("moved/S1*").person.tolist() == ["S1", "S3"]


def test_results_of_other_settings_are_not_mixed_in_and_not_lost(run):
    run()
    os.remove("in/S2_D1.csv")
    table = run(steady=False).set_index("person")
    assert pd.isna(table.value["S2"]) and "other settings" in table.error["S2"]
    assert run().value.tolist() == [NEW, NEW]


def test_an_edit_is_noticed_after_a_failed_write_and_during_a_run(run, monkeypatch):
    def edit_meanwhile(*arguments):
        Path("out/measures.csv").write_text("my notes")
        yield from measure(*arguments)

    run()
    with monkeypatch.context() as patch, pytest.raises(gb.GaitbookError, match="Cannot write"):
        patch.setattr(os, "fsync", lambda _: os.close(-1))
        run()
    monkeypatch.setattr(batching, "share_out", edit_meanwhile)
    for _ in ("during", "before"):
        with pytest.raises(gb.GaitbookError, match="overwrite"):
            run()
    run(overwrite=True)
    assert Path("out/kept-1/measures.csv").read_text() == "my notes"


@pytest.fixture
def old(run):
    return written_by("0.1.0")


def test_a_folder_of_the_second_release_is_measured_again_and_kept(run):
    old = written_by("0.2.0")
    table = run()
    assert table.person.tolist() == ["S1", "S2"] and set(table.value) == {NEW}
    finished = {name: content for name, content in old.items() if not name.name.startswith(".")}
    assert len(finished) == 4 and everything("out/from-0.2.0") == finished


def written_by(release):
    """What a release wrote for two simulated trials, without its page, as if they were in `in`."""
    with zipfile.ZipFile(Path(__file__).parent / f"files/batch-{release}.zip") as archive:
        archive.extractall("out")
    for file in list(Path("out/trials").glob("?" * 20 + ".json")):
        record = json.loads(file.read_text())
        path = Path("in", Path(record["file"]).name).absolute()
        file.with_stem(hashlib.sha256(bytes(path)).hexdigest()[:20]).write_text(
            json.dumps(record | {"file": str(path)})
        )
        file.unlink()
    return everything()


@pytest.mark.parametrize("trouble", ["none", "one is away", "all are away", "moved", "killed", "killed at the end"])
def test_a_folder_of_the_first_release_is_taken_up(run, old, monkeypatch, trouble):
    def die(*_, **__):
        raise KeyboardInterrupt

    def die_halfway(*arguments):
        yield next(measure(*arguments))
        die()

    if trouble == "all are away":
        os.rename("in", "away")
        with pytest.raises(gb.GaitbookError, match="left as they are"):
            run()
        assert everything() == old
        os.rename("away", "in")
    if trouble.startswith("killed"):
        with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
            patch.setattr(
                *(batching, "share_out", die_halfway) if trouble == "killed" else (ledger, "replace_results", die)
            )
            run()
        assert Path("out/measures.csv").read_bytes() == old[Path("measures.csv")]
    if trouble in ("one is away", "killed"):
        os.remove("in/S2_D1.csv")
    table = run(Path("in").rename("moved") if trouble == "moved" else "in")
    assert table.person.tolist() == ["S1", "S2"] and set(table.value.dropna()) == {NEW}
    assert ("from-0.1.0" in table.error[1]) == (trouble in ("one is away", "killed"))
    finished = {name: content for name, content in old.items() if name.suffix == ".csv" or b'print": "' in content}
    assert len(finished) == 4 and everything("out/from-0.1.0") == finished


def test_tables_of_a_first_release_that_was_stopped_while_writing_may_be_edited(run, old):
    Path("out/trials/written.json").write_text('{"writing": true}')
    with pytest.raises(gb.GaitbookError, match="overwrite"):
        run()


def test_no_file_ends_a_batch(tmp_path):
    walk = gb.simulate_walk(20).select("left_foot.acc")
    for name in ("S1_crash.csv", os.fsdecode(b"S2_M\xfcller.csv")):
        file = walk.to_csv(tmp_path / "in" / name)
    with zipfile.ZipFile(damaged := tmp_path / "in/S3.zip", "w") as archive:
        archive.write(file, "S3.csv")
    damaged.write_bytes(damaged.read_bytes().replace(b"PK\x01\x02", b"PKxx"))

    def fit(rec):
        return os.kill(os.getpid(), signal.SIGKILL) if "crash" in rec.name else gb.fit(rec, progress=False)

    table = gb.batch(tmp_path / "in", tmp_path / "out", workers=1, fit=fit, channels="left_foot.acc_z", progress=False)
    failed = table[table.error != ""]
    assert failed.person.tolist() == ["S1", "S3"] and "died" in failed.error.iloc[0] and "zip" in failed.error.iloc[1]
    assert pd.read_csv(tmp_path / "out/measures.csv").dropna(subset="value").file.str.endswith("Müller.csv").all()


def test_a_worker_ends_with_its_parent():
    script = """
import os, time, pathlib
from gaitbook.commands.workers import share_out
list(share_out(lambda path: (print(os.getpid(), flush=True), time.sleep(600)), [(pathlib.Path(), "")], 1))
"""
    with subprocess.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as parent:
        worker = int(parent.stdout.readline())
        parent.kill()
        try:
            parent.communicate(timeout=60)  # ends when all who share its output have ended
        except subprocess.TimeoutExpired:
            os.kill(worker, signal.SIGKILL)
            raise


@pytest.fixture
def client(monkeypatch):
    from distributed import Client, LocalCluster

    monkeypatch.setattr(workers, "_TELL_AFTER", 0)
    monkeypatch.setattr(workers, "_STOP_AFTER", 0.3)
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "protocol": "tcp://", "processes": False}
    with LocalCluster(n_workers=1, threads_per_worker=1, **options) as cluster, Client(cluster) as client:
        yield client


def test_a_cluster_that_loses_its_workers_or_has_none_is_told(run, client, monkeypatch, capsys):
    def jobs():
        yield Path("in/S1_D1.csv"), ""
        client.cluster.scale(0)
        while client.nthreads():
            time.sleep(0.02)
        yield Path("in/S2_D1.csv"), ""

    with pytest.raises(gb.GaitbookError, match="no worker"):
        list(workers.share_out(len, jobs(), 1, client))
    monkeypatch.setattr(batching, "share_out", workers.share_out)
    with pytest.raises(gb.GaitbookError, match="no worker"):
        run(client=client)
    assert capsys.readouterr().err.count("has no worker") == 2


def test_a_worker_that_does_not_see_the_files_is_told(run, client, monkeypatch):
    from distributed.worker import thread_state

    monkeypatch.setattr(batching, "share_out", workers.share_out)
    monkeypatch.setattr(
        workers, "content_of", lambda path: "" if hasattr(thread_state, "key") else batching.content_of(path)
    )
    with pytest.raises(gb.GaitbookError, match="does not see"):
        run(client=client)
