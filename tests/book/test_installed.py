"""The package as a reader gets it: installed outside the checkout, in a path with spaces."""

import os
import queue
import re
import shutil
import signal
import subprocess
import sys
import threading
from contextlib import contextmanager
from pathlib import Path

import pytest
from playwright.sync_api import expect

FIRST = "01-first-trend"


def run(*command, **options):
    result = subprocess.run([*map(str, command)], capture_output=True, text=True, **options)
    assert result.returncode == 0, result.stdout[-3000:] + result.stderr[-3000:]
    return result.stdout


def install(source, folder):
    offline = ["--no-deps", "--no-index", "--no-build-isolation", "--no-compile"]
    run(sys.executable, "-m", "pip", "install", *offline, "--target", folder, source)


@pytest.fixture(scope="module")
def reader(root, tmp_path_factory):
    """Return the options that run a command against the installed copy."""
    home = tmp_path_factory.mktemp("a reader")
    install(root, home / "packages")  # pip builds the wheel, and installs that
    settings = {name: str(home / name) for name in ("JUPYTER_CONFIG_DIR", "JUPYTER_RUNTIME_DIR")}
    options = {"cwd": home, "env": {**os.environ, **settings, "PYTHONPATH": str(home / "packages")}}
    assert str(home) in run(sys.executable, "-c", "import mafilters; print(mafilters)", **options)
    return options


def test_installing_from_git_gives_the_same_files(reader, root, tmp_path):
    """So the tests below hold for that way of installing too."""
    if not shutil.which("git") or not (root / ".git").exists():
        pytest.skip("this is not a git checkout")
    install(f"git+{root.as_uri()}", tmp_path)
    from_git, from_wheel = (
        {
            (path.relative_to(folder), path.read_bytes())
            for path in (folder / "mafilters").rglob("*")
            if path.is_file() and path.suffix != ".pyc"
        }
        for folder in (tmp_path, reader["cwd"] / "packages")
    )
    assert Path(f"mafilters/_handbook/chapters/{FIRST}.ipynb") in dict(from_git)
    status = run("git", "status", "-z", "--untracked-files=all", "--no-renames", cwd=root)
    uncommitted = {Path(entry[3:]).name for entry in status.split("\0")}
    assert {path.name for path, _ in from_git ^ from_wheel} <= uncommitted


def test_book_builds_in_a_folder_and_keeps_the_readers_edits(reader, root):
    folder = reader["cwd"] / "my book"
    (folder / "book").mkdir(parents=True)
    # A short table of contents is the edit, and keeps the build quick.
    edits = {
        "_toc.yml": "format: jb-book\nroot: book/index\nchapters:\n- file: chapters/mine\n",
        "index.md": "# My own notes\n",
    }
    for name, text in edits.items():
        (folder / "book" / name).write_text(text)
    (folder / "chapters").mkdir()
    notebook = (root / f"chapters/{FIRST}.ipynb").read_text(encoding="utf-8")
    unlinked = re.sub(r"\]\(\d\d-[^)]*\)|\{cite:t\}", "", notebook)
    (folder / "chapters/mine.ipynb").write_text(unlinked, encoding="utf-8")

    run(sys.executable, "-m", "mafilters", "book", "my book", "--no-open", **reader)
    assert (folder / "book/index.md").read_text() == edits["index.md"]
    assert "mountStatic" in (folder / "_build/html/chapters/mine.html").read_text(encoding="utf-8")
    for part in ("book", "chapters", "data"):
        shipped = {path.name for path in (root / part).glob("[!._]*.*")}
        assert shipped <= {path.name for path in (folder / part).iterdir()}


@contextmanager
def lab(reader):
    command = [sys.executable, "-m", "mafilters", "lab", "my lab", "--no-open"]
    server = subprocess.Popen(
        command,
        stderr=subprocess.PIPE,
        stdin=subprocess.DEVNULL,
        text=True,
        start_new_session=True,
        **reader,
    )
    lines = queue.Queue()
    threading.Thread(target=lambda: [*map(lines.put, server.stderr)], daemon=True).start()
    try:
        while not (
            found := re.search(r"http://127\.0\.0\.1:\d+/\S*token=\w+", lines.get(timeout=90))
        ):
            pass
        yield found[0]
    finally:
        if os.name == "nt":
            run("taskkill", "/F", "/T", "/PID", server.pid)
        else:
            os.killpg(server.pid, signal.SIGTERM)
        server.wait()


def work_through_the_first_chapter(page):
    expect(page.locator(".maf-live")).to_have_count(4, timeout=120_000)
    dragged, vintages = page.locator(".maf-live").all()[2:]
    note = vintages.locator(".maf-note")
    expect(note).to_have_text("The trend is still rising.", timeout=60_000)
    for _ in range(3):
        vintages.locator(".noUi-handle").press("ArrowRight")
    expect(note).to_have_text("The trend peaks in March.", timeout=60_000)
    vintages.get_by_role("button", name="Play").press("Enter")
    expect(note).to_have_text("The trend peaks in February.", timeout=60_000)

    newest = dragged.locator(".maf-handle").last
    before = float(newest.get_attribute("aria-valuenow"))
    for _ in range(10):
        newest.press("ArrowDown")
    change = float(newest.get_attribute("aria-valuenow")) - before
    assert change < -0.5
    expect(dragged.locator(".maf-number b").last).to_have_text(f"{0.4211 * change:.2f}")

    page.locator(".maf-question summary", has_text="June").press("Enter")
    expect(page.get_by_text("That would be right for 13 terms").first).to_be_visible()
    expect(page.locator("figcaption", has_text="13-term filter slides along")).to_be_visible()
    for folded in ("It ends six months", "The vintage of April is the first"):
        expect(page.locator("p:visible", has_text=folded)).to_have_count(0)


@pytest.mark.browser
def test_a_chapter_works_and_a_file_uploads_in_jupyterlab(reader, browser):
    settings = reader["cwd"] / "JUPYTER_CONFIG_DIR"
    settings.mkdir(exist_ok=True)
    (settings / "jupyter_lab_config.py").write_text(
        "c.LabApp.expose_app_in_browser = True\nc.LabApp.news_url = None\n"
        "c.LabApp.check_for_updates_class = 'jupyterlab.NeverCheckForUpdate'\n"
    )
    with lab(reader) as address:
        page = browser.new_page(viewport={"width": 1200, "height": 16000})
        page.set_default_timeout(120_000)
        page.goto(address)
        page.wait_for_function(
            "window.jupyterapp?.shell.currentWidget?.sessionContext?.kernelDisplayStatus == 'idle'"
        )
        page.evaluate("jupyterapp.commands.execute('notebook:run-all-cells')")
        work_through_the_first_chapter(page)

        download = reader["cwd"] / "download.csv"
        download.write_text(
            "month;x\n" + "".join(f"{2020 + k // 12}M{k % 12 + 1:02};{k},5\n" for k in range(30))
        )
        page.evaluate("""() => {
          const notebook = jupyterapp.shell.currentWidget.content;
          notebook.model.sharedModel.insertCell(0, { cell_type: "code", source: "view.Upload()" });
          notebook.activeCellIndex = 0;
          jupyterapp.commands.execute("notebook:run-cell");
        }""")
        with page.expect_file_chooser() as dialog:
            page.get_by_role("button", name="Your file").click()
        dialog.value.set_files(download)
        expect(page.locator(".maf-note").first).to_contain_text("musgrave, 9 terms", timeout=60_000)

        # The server drops a message of over 10 MiB. The new month comes after the padding.
        padding = (b" " * 9_999 + b"\n") * 1_100
        download.write_bytes(download.read_bytes() + padding + b"2022M07;30,5\n")
        with page.expect_file_chooser() as dialog:
            page.get_by_role("button", name="Your file").click()
        dialog.value.set_files(download)
        expect(page.locator(".maf-upload")).to_contain_text("to 2022-07", timeout=60_000)
        page.close()
