"""Time every widget's redraw, on the built site and with a kernel. Needs Chromium.

Each figure is the median over steps of a widget's first control, or of a dot that is dragged.
A page's figure is that of its slowest widget.
"""

import re
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

from playwright.sync_api import sync_playwright

from mafilters._book.notebooks import chapters
from mafilters._book.pdf import find_browser
from mafilters._book.site import current_site

ROOT = Path(__file__).parents[1]
# Reading a pixel back makes the browser finish drawing.
TIMED = """async (root) => {
  const control = root.querySelector("SELECTOR"), times = [];
  for (let step = 0; control && step < 21; step++) {
    await new Promise(requestAnimationFrame);
    const start = performance.now();
    MOVE;
    await null;
    root.querySelectorAll("canvas").forEach((c) => c.getContext("2d").getImageData(0, 0, 1, 1));
    times.push(performance.now() - start);
  }
  return times;
}"""
ON_THE_SITE = TIMED.replace("SELECTOR", "input, select").replace(
    "MOVE",
    'control.value = step % (control.length ?? Number(control.max) + 1); control.dispatchEvent(new Event("input"))',
)
DRAGGED = TIMED.replace("SELECTOR", ".maf-handle[tabindex='0']").replace(
    "MOVE",
    'control.dispatchEvent(new KeyboardEvent("keydown", { key: step % 2 ? "ArrowUp" : "ArrowDown" }))',
)
# A step that leaves the picture as it was sends nothing, and is not counted.
WITH_A_KERNEL = """async (root) => {
  const handle = root.parentElement.querySelector(".noUi-handle"), times = [];
  if (!handle) return times;
  const at = (name) => Number(handle.getAttribute(`aria-value${name}`));
  const wait = (ms) => new Promise((done) => setTimeout(done, ms));
  let key = "ArrowRight";
  for (let step = 0; step < 10; step++) {
    await wait(150);
    if (at("now") == at("max")) key = "ArrowLeft";
    if (at("now") == at("min")) key = "ArrowRight";
    const drawn = new Promise((done) => new MutationObserver(done).observe(root, { childList: true, subtree: true }));
    const start = performance.now();
    handle.dispatchEvent(new KeyboardEvent("keydown", { key }));
    if (await Promise.race([drawn, wait(1500)])) times.push(performance.now() - start);
  }
  return times;
}"""


def slowest(page: Any, script: str) -> str:
    medians = []
    for widget in page.locator(".maf-explorer").all():
        widget.scroll_into_view_if_needed()
        if times := widget.evaluate(script):
            medians.append(statistics.median(times))
    return f"{max(medians):.0f}" if medians else "-"


def in_jupyterlab(page: Any, address: str, notebook: Path) -> list[str]:
    page.goto(address.replace("/lab?", f"/lab/tree/{notebook.name}?reset&"))
    page.wait_for_function(
        "window.jupyterapp?.shell.currentWidget?.sessionContext?.kernelDisplayStatus == 'idle'"
    )
    page.wait_for_timeout(1500)
    page.evaluate(
        "void jupyterapp.commands.execute('notebook:run-all-cells').then(() => ran = true)"
    )
    page.wait_for_function("window.ran")
    page.locator(".maf-explorer canvas").first.wait_for(state="attached")
    times = [slowest(page, WITH_A_KERNEL), slowest(page, DRAGGED)]
    page.evaluate("jupyterapp.shell.currentWidget.sessionContext.shutdown()")
    return times


def server_address(log: Path) -> str:
    for _ in range(60):
        if found := re.search(r"http://127\S+token=\w+", log.read_text()):
            return found[0]
        time.sleep(1)
    raise RuntimeError(f"JupyterLab did not start:\n{log.read_text()}")


def main() -> None:
    site, notebooks = (
        current_site(ROOT),
        [path for path in chapters(ROOT) if path.stem != "appendix"],
    )
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        for path in notebooks:  # copies, since JupyterLab saves as it goes
            (Path(folder) / path.name).write_bytes(path.read_bytes())
        # By default JupyterLab draws only the cells on screen.
        settings = Path(folder) / "@jupyterlab" / "notebook-extension"
        settings.mkdir(parents=True)
        (settings / "tracker.jupyterlab-settings").write_text('{"windowingMode": "none"}')
        command = [
            sys.executable,
            "-m",
            "jupyterlab",
            "--no-browser",
            "--allow-root",
            f"--LabApp.user_settings_dir={folder}",
            "--LabApp.expose_app_in_browser=True",
            "--LabApp.news_url=None",
        ]
        with (Path(folder) / "log").open("w+") as log:
            server = subprocess.Popen(command, cwd=folder, stderr=log)
        try:
            address = server_address(Path(folder) / "log")
            browser = playwright.chromium.launch(executable_path=find_browser())
            print("chapter, ms: control and drag on the site, control and drag with a kernel")
            for path in notebooks:
                page = browser.new_page(viewport={"width": 1280, "height": 900})
                page.set_default_timeout(60_000)
                page.goto((site / "chapters" / f"{path.stem}.html").as_uri())
                page.wait_for_timeout(2000)
                static = [slowest(page, ON_THE_SITE), slowest(page, DRAGGED)]
                live = in_jupyterlab(page, address, path)
                print(path.stem, *static, *live, sep=", ", flush=True)
                page.close()
        finally:
            server.terminate()


if __name__ == "__main__":
    main()
