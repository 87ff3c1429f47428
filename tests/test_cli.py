import io
import subprocess
import sys
import warnings
from contextlib import redirect_stderr, redirect_stdout
from dataclasses import replace
from pathlib import Path

import pandas as pd
import pytest

import gaitbook as gb
from gaitbook.commands.cli import main
from gaitbook.reports.findings import model_report

pytestmark = pytest.mark.slow


def run_alone(*words, cwd):
    return subprocess.run(
        [Path(sys.executable).with_name("gaitbook"), *map(str, words)], cwd=cwd, capture_output=True, text=True
    )


def run(*words, cwd):
    """The same in this process, which saves starting one."""
    out, err = io.StringIO(), io.StringIO()
    with pytest.MonkeyPatch.context() as patch, redirect_stdout(out), redirect_stderr(err):
        patch.chdir(cwd)
        patch.setattr(sys, "argv", ["gaitbook", *map(str, words)])
        patch.setattr(warnings, "formatwarning", warnings.formatwarning)  # so that it is put back
        with pytest.raises(SystemExit) as ended:
            main()
    status, message = (1, ended.value.code) if isinstance(ended.value.code, str) else (ended.value.code, "")
    return subprocess.CompletedProcess(words, status, out.getvalue(), err.getvalue() + message)


def check_page(page, path, figures=2):
    page.goto(path.as_uri())
    assert page.locator("h2").first.inner_text() == "What was found"
    page.wait_for_function("[...document.querySelectorAll('.plotly-graph-div')].every(plot => plot._fullData?.length)")
    assert page.locator(".plotly-graph-div").count() >= figures and page.errors == page.outside == []


def test_demo_finds_its_change_and_keeps_earlier_results(tmp_path):
    (tmp_path / "gaitbook-results").mkdir()
    done = run_alone("demo", cwd=tmp_path)
    assert (
        done.returncode == 0
        and "left foot swung" in done.stdout
        and not list((tmp_path / "gaitbook-results").iterdir())
    )
    assert pd.read_csv(tmp_path / "gaitbook-results-2/departures.csv").start[0] / 100 == pytest.approx(24.5, abs=1.5)


def test_analyze_then_compare(tmp_path, walk):
    walk.between(0, 60).select("acc").to_csv(tmp_path / "a.csv")
    gb.simulate_walk(40, seed=1, change=gb.Change([9, 10, 11], degrees=9)).select("acc").to_csv(tmp_path / "b.csv")
    assert run("analyze", "a.csv", "--out", "one", "--n-states", 9, cwd=tmp_path).returncode == 0
    assert len(pd.read_csv(tmp_path / "one/states.csv")) == 9
    before = (tmp_path / "one/report.html").read_bytes()
    assert "--overwrite" in run("analyze", "a.csv", "--out", "one", cwd=tmp_path).stderr
    assert (tmp_path / "one/report.html").read_bytes() == before
    for baseline in ("a.csv", "one/model.gait"):
        assert run("compare", baseline, "b.csv", "--out", "two", "--overwrite", cwd=tmp_path).returncode == 0
        assert 3 <= pd.read_csv(tmp_path / "two/cycles.csv").departs.sum() <= 5


@pytest.mark.parametrize("content", [None, b"", b"\x00\x01\x02" * 99, b"a,b\n1,2\n3,4\n"])
def test_a_refusal_is_one_message(tmp_path, content):
    if content is not None:
        (tmp_path / "x.csv").write_bytes(content)
    done = (run if content else run_alone)("analyze", "x.csv", cwd=tmp_path)
    assert (
        done.returncode == 1
        and done.stderr.splitlines()[-1].startswith("gaitbook: ")
        and "Traceback" not in done.stderr
    )
    assert not (tmp_path / "gaitbook-results").exists()


def test_a_real_folder_gives_a_report_that_opens_offline(data, page, tmp_path):
    assert (
        run("analyze", data / "movingreality/data/1019_pp02/Xsens/exported000", "--out", ".", cwd=tmp_path).returncode
        == 0
    )
    check_page(page, tmp_path / "report.html")


def test_names_stay_text(walk, page, tmp_path):
    name = "</script><b>bold</b> $x$"
    rec = walk.between(0, 30).select("left_foot.acc")
    rec = replace(rec, data=rec.data.set_axis([f"={name}_{k}" for k in "xyz"], axis=1), units=name, name=name)
    check_page(page, model_report(gb.fit(rec, names={1: f"={name}"})).write(tmp_path))
    assert name in page.locator("h1").inner_text() and page.locator("b").count() == 0
    assert name in "".join(page.locator(".pielayer").all_text_contents())
    assert pd.read_csv(tmp_path / "states.csv")["name"][0] == f"'={name}"


def test_strides_are_reported_even_without_a_model(walk, tmp_path):
    walk.between(0, 8).select("contact").to_csv(tmp_path / "short.csv")
    done = run("analyze", "short.csv", "--out", ".", cwd=tmp_path)
    assert "Too few cycles" in done.stdout and "steps a minute" in done.stdout and (tmp_path / "profile.csv").exists()
