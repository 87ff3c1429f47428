"""A real JupyterLab on loopback, and a notebook in it that a browser page works."""

import contextlib
import os
import secrets
import socket
import subprocess
import time
import urllib.request

BROWSER_FLAGS = [
    "--disable-quic",
    "--disable-background-networking",
    "--disable-component-update",
    "--enable-unsafe-swiftshader",
]
SESSION = "window.jupyterapp?.shell.currentWidget?.sessionContext?.session"


@contextlib.contextmanager
def jupyterlab(python, folder):
    """Serve `folder`, and yield a function from a notebook's name to its address."""
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port, token = probe.getsockname()[1], secrets.token_hex(8)
    options = {
        "ServerApp.ip": "127.0.0.1",
        "ServerApp.port": port,
        "ServerApp.root_dir": folder,
        "ServerApp.allow_root": True,
        "IdentityProvider.token": token,
        "LabApp.expose_app_in_browser": True,
        "LabApp.news_url": None,
        "LabApp.check_for_updates_class": "jupyterlab.NeverCheckForUpdate",
        "LabApp.extension_manager": "readonly",
    }
    homes = ["JUPYTER_CONFIG_DIR", "JUPYTER_RUNTIME_DIR", "JUPYTERLAB_WORKSPACES_DIR", "JUPYTERLAB_SETTINGS_DIR"]
    env = os.environ | {name: str(folder / ".jupyter" / name) for name in homes}
    for name, setting in {
        "notebook-extension/tracker": '{"windowingMode": "none"}',
        "apputils-extension/notification": '{"fetchNews": "false"}',
    }.items():
        file = folder / f".jupyter/JUPYTERLAB_SETTINGS_DIR/@jupyterlab/{name}.jupyterlab-settings"
        file.parent.mkdir(parents=True)
        file.write_text(setting)
    words = [python, "-m", "jupyterlab", "--no-browser", *(f"--{name}={value}" for name, value in options.items())]
    server = subprocess.Popen(words, env=env, cwd=folder, stderr=subprocess.DEVNULL)
    try:
        for _ in range(240):
            with contextlib.suppress(OSError):
                urllib.request.build_opener(urllib.request.ProxyHandler({})).open(
                    f"http://127.0.0.1:{port}/api"
                ).close()
                break
            time.sleep(0.25)
        yield lambda name: f"http://127.0.0.1:{port}/lab/workspaces/{name[:5]}/tree/{name}?token={token}"
    finally:
        server.terminate()
        server.wait(60)


def run_all(page, address):
    page.goto(address)
    page.wait_for_function(f"{SESSION}?.kernel?.status === 'idle'", timeout=120_000)
    page.evaluate("jupyterapp.shell.collapseLeft(); jupyterapp.commands.execute('notebook:run-all-cells'); 0")


def ask(page, expression):
    """The repr of `expression`, evaluated in the notebook's kernel."""
    script = f"""async (code) => {{
        const request = {{code: "", silent: true, user_expressions: {{code}}}};
        const reply = await {SESSION}.kernel.requestExecute(request).done;
        const value = reply.content.user_expressions.code;
        return value.data?.["text/plain"] ?? value.evalue;
    }}"""
    return page.evaluate(script, expression)


def click_point(page, figure, x, y, axes=""):
    """Click the data point (x, y) of the page's `figure`-th plot with the mouse."""
    plot = page.locator(".js-plotly-plot").nth(figure)
    plot.scroll_into_view_if_needed()
    script = """(plot, [x, y, k]) => {
        const box = plot.getBoundingClientRect(), a = plot._fullLayout["xaxis" + k], b = plot._fullLayout["yaxis" + k];
        return [box.left + a._offset + a.l2p(x), box.top + b._offset + b.l2p(y)];
    }"""
    where = None
    while (now := plot.evaluate(script, [x, y, axes])) != where:  # a new plot is resized, and the page scrolls
        page.mouse.move(*(where := now), steps=4)
        page.wait_for_timeout(500)
    plot.locator(".hovertext").first.wait_for()
    page.mouse.down()
    page.mouse.up()
