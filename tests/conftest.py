import os
import shutil
import socket
import subprocess
from pathlib import Path

import pytest
from lab import BROWSER_FLAGS
from notebooks import ROOT, kernel
from scoring import movingreality

import gaitbook as gb


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    """Where the data and a browser are promised, a skip is a failure."""
    report = yield
    if report.skipped and os.environ.get("GAITBOOK_NO_SKIPS"):
        report.outcome, report.longrepr = "failed", f"Skipped although GAITBOOK_NO_SKIPS is set: {report.longrepr}"
    return report


def pytest_addoption(parser):
    parser.addoption("--quick", action="store_true", help="of the notebooks and examples, only the changed notebooks")


def changed_notebooks():
    status = subprocess.run(["git", "status", "--porcelain", "-uall", "nbs"], cwd=ROOT, capture_output=True, text=True)
    return {ROOT / line[3:].split(" -> ")[-1] for line in status.stdout.splitlines()}


def is_quick(item, changed):
    if item.originalname == "test_notebook_runs":
        return item.callspec.params["path"] in changed
    return item.originalname != "test_the_example" and "jupyter" not in item.fixturenames


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(config, items):
    """The site goes after the notebooks, whose runs it reuses, and before enough else to keep the other worker busy."""
    for item in items:
        if {"data", "page"} & set(item.fixturenames):
            item.add_marker("slow")
    if config.getoption("--quick"):
        changed = changed_notebooks()
        config.hook.pytest_deselected(items=[item for item in items if not is_quick(item, changed)])
        items[:] = [item for item in items if is_quick(item, changed)]
    first = {"test_notebook_runs": 0, "test_every_page_of_the_site": 1}
    items.sort(key=lambda item: first.get(item.originalname, 2))


@pytest.fixture(scope="session", autouse=True)
def no_downloads():
    """Send every download to a port of our own on which nothing listens."""
    with socket.socket() as closed, pytest.MonkeyPatch.context() as patch:
        closed.bind(("127.0.0.1", 0))
        patch.setenv("GAITBOOK_MIRROR", f"http://127.0.0.1:{closed.getsockname()[1]}")
        patch.setenv("no_proxy", "127.0.0.1")
        yield


@pytest.fixture(scope="session")
def jupyter():
    with kernel() as manager:
        yield manager


@pytest.fixture(scope="session")
def walk():
    return gb.simulate_walk(seed=0)


@pytest.fixture(scope="session")
def model(walk):
    return gb.fit(walk)


@pytest.fixture(scope="session")
def data():
    folder = Path(os.environ.get("GAITBOOK_DATA", "no such folder"))
    if not (folder / "reference").is_dir():
        pytest.skip("needs the real recordings and their reference strides: set GAITBOOK_DATA")
    return folder


@pytest.fixture(scope="session")
def trials(data):
    return movingreality(data)


@pytest.fixture
def page():
    """A browser page that records script errors, and blocks and records requests that would leave the machine."""
    from playwright.sync_api import sync_playwright

    found = os.environ.get("BROWSER_PATH") or next(filter(None, map(shutil.which, ["chromium", "google-chrome"])), None)
    if not found:
        pytest.skip("needs Chromium on PATH, or its path in BROWSER_PATH")
    with sync_playwright() as playwright:
        with_scroll_bars = {"ignore_default_args": ["--hide-scrollbars"]}
        browser = playwright.chromium.launch(executable_path=found, args=BROWSER_FLAGS, **with_scroll_bars)
        page = browser.new_page(viewport={"width": 1300, "height": 1700})
        page.outside, page.errors = [], []
        page.route(
            lambda url: url.startswith("http") and not url.startswith("http://127.0.0.1:"),
            lambda route: (page.outside.append(route.request.url), route.abort()),
        )
        page.on("pageerror", lambda error: page.errors.append(str(error)))
        yield page
        browser.close()


@pytest.fixture
def no_workers(monkeypatch):
    """Do a batch's trials in this process, for tests that are not about its workers."""
    inline = lambda work, jobs, _: ((path, work(path)) for path, _ in jobs)  # noqa: E731
    monkeypatch.setattr("gaitbook.commands.workers._locally", inline)
