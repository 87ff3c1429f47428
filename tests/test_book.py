"""Every notebook runs, and the site that is built from those runs works in a browser."""

import collections
import functools
import http.server
import re
import threading
from urllib.parse import unquote, urlparse

import nbformat
import pytest
from build_site import KATEX, render, run, stage
from notebooks import NBS, ROOT, all_notebooks, execute, follows_a_real_walk, is_measured, needs_data
from playwright.sync_api import expect


def named(path):
    return str(path.relative_to(NBS))


@pytest.mark.parametrize("path", [p for p in all_notebooks() if not is_measured(p) and not needs_data(p)], ids=named)
def test_notebook_runs(path, jupyter, tmp_path, monkeypatch):
    monkeypatch.setenv("GAITBOOK_DATA", str(tmp_path))  # so, with no real recording
    check_solutions(path, run(path, jupyter))


@pytest.mark.parametrize("path", [p for p in all_notebooks() if needs_data(p) or follows_a_real_walk(p)], ids=named)
def test_notebook_runs_on_real_recordings(path, jupyter, data):
    check_solutions(path, execute(path, jupyter))


def check_solutions(path, notebook):
    solved = [cell for cell in notebook.cells if re.search("^# Solution", cell.source, re.MULTILINE)]
    if path.parent.name == "course":
        assert all(cell.outputs[-1].data["text/plain"][0] in "✓✎" for cell in solved)
        assert "stand-in" not in str([cell.get("outputs") for cell in notebook.cells])
    else:
        assert all("assert " in cell.source or "refused(" in cell.source for cell in solved)


def test_every_notebook_is_in_the_sidebar():
    listed = re.findall(r"- (\S+\.ipynb)", (ROOT / "_quarto.yml").read_text())
    assert sorted(listed) == sorted(path.relative_to(NBS).as_posix() for path in all_notebooks())


def prose(path):
    return "\n".join(cell.source for cell in nbformat.read(path, 4).cells if cell.cell_type == "markdown")


def method():
    first_part = (ROOT / "_quarto.yml").read_text().split("section: ")[1]
    assert first_part.startswith("The method")
    return [NBS / name for name in re.findall(r"- (\S+\.ipynb)", first_part)]


def test_the_method_takes_an_evening_and_follows_a_real_walk():
    assert len(method()) <= 11 and sum(len(prose(path).split()) for path in method()) <= 15_000
    assert all("pp10" in path.read_text() and (follows_a_real_walk(path) or needs_data(path)) for path in method())


def test_no_term_is_introduced_twice():
    introduced = collections.defaultdict(set)
    for path in all_notebooks():
        if path.parent.name not in ("course", "classroom", "reference", "nbs"):  # a lesson has to stand alone
            for term in re.findall(r"\*\*([a-z][^*]*)\*\*", prose(path), re.IGNORECASE):
                introduced[" ".join(term.lower().split()).removesuffix("s")].add(named(path))
    assert len(introduced) > 100 and {term: pages for term, pages in introduced.items() if len(pages) > 1} == {}


class Quiet(http.server.SimpleHTTPRequestHandler):
    def log_message(self, *_):
        pass


@pytest.fixture
def site(page, tmp_path):
    if not KATEX.exists():
        pytest.skip("needs a local KaTeX (Debian's libjs-katex)")
    stage(tmp_path / "pages")
    render(tmp_path / "pages", tmp_path / "site")
    with http.server.ThreadingHTTPServer(
        ("127.0.0.1", 0), functools.partial(Quiet, directory=tmp_path / "site")
    ) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield tmp_path / "site", f"http://127.0.0.1:{server.server_port}"
        server.shutdown()


IDS = "[...document.querySelectorAll('[id]')].map(each => each.id)"
CRAMPED = """[...document.querySelectorAll('.plotly-graph-div')].filter(plot => {
    const box = plot.closest('.cell-output-display'), frame = plot.getBoundingClientRect();
    const outside = [...plot.querySelectorAll('text')].map(text => text.getBoundingClientRect()).some(at =>
        at.width && (at.left < frame.left - 2 || at.right > frame.right + 2));
    return outside || box.scrollWidth > box.clientWidth || box.scrollHeight > box.clientHeight;
}).map(plot => plot.layout.title?.text)"""


def test_every_page_of_the_site(page, site):
    folder, address = site
    page.on("response", lambda reply: reply.ok or reply.url.endswith(".ico") or page.errors.append(reply.url))
    page.set_viewport_size({"width": 1280, "height": 720})  # a small laptop
    anchors, wanted = set(), {}
    for path in all_notebooks():
        name = path.relative_to(NBS).with_suffix(".html").as_posix()
        page.goto(f"{address}/{name}")
        page.wait_for_function(
            "[...document.querySelectorAll('.plotly-graph-div')].every(plot => plot._fullData?.some(t => t.visible))"
        )
        assert page.evaluate("[...document.images].every(image => !image.complete || image.naturalWidth)"), name
        for link in page.evaluate("[...document.links].map(link => link.href)"):
            assert not link.startswith(address) or (folder / unquote(urlparse(link).path[1:])).exists(), (name, link)
            if link.startswith(address) and urlparse(link).fragment:
                wanted[unquote(link)] = name
        anchors |= {f"{address}/{name}#{each}" for each in page.evaluate(IDS)}
        assert page.evaluate(CRAMPED) == [], name
        cells = nbformat.read(path, 4).cells
        assert bool(page.locator(".katex-display").count()) == any(
            "$$" in cell.source for cell in cells if cell.cell_type == "markdown"
        ), name
        assert page.locator(".katex-error").count() == 0 and "| export" not in page.locator("main").inner_text(), name
        assert (folder / name).stat().st_size < 2_000_000 and page.errors == page.outside == [], name
        drawings = sum(cell.source.startswith("#| code-fold") for cell in cells)
        assert page.locator("summary", has_text="Code of the drawing").count() == drawings, name
    assert {link: name for link, name in wanted.items() if link not in anchors} == {}
    for word, title in [("Levinson", "Hurst"), ("circumduction", "Glossary")]:
        page.goto(f"{address}/index.html")
        page.get_by_role("searchbox").first.press_sequentially(word)
        expect(page.locator("#quarto-search a").first).to_contain_text(title)
