"""A widget still moves where live widgets cannot run, as on Colab."""

import json
import os
import subprocess
import sys

import numpy as np
import pytest

from mafilters import view
from mafilters.view.stable_output import checksum

# Colab's version, with the two packages that it imports.
IPYWIDGETS_7 = ["ipywidgets==7.7.1", "ipython-genutils==0.2.0", "widgetsnbextension==3.6.10"]
DISPLAY = """
import json
from mafilters import view
def draw(slope):
    return [view.Panel([view.line([0, 1], [0, slope])]), f"The slope is {slope}."]
shown = [view.Explorer(draw, slope=view.Slider("Slope", [1, 2, 5])), view.Upload()]
print(json.dumps([one._repr_mimebundle_() for one in shown]))
"""
# As the classic notebook does: the output first, and then its scripts, from the page's head.
INSERT = """(html) => {
  const output = document.body.appendChild(document.createElement("div"));
  output.innerHTML = html;
  for (const inert of output.querySelectorAll("script")) {
    document.head.append(Object.assign(document.createElement("script"), { text: inert.text }));
  }
}"""


@pytest.fixture(params=["ipywidgets 7", "none", "Colab"])
def bundles(request, tmp_path):
    before = {
        "ipywidgets 7": "import ipywidgets; assert ipywidgets.__version__ == '7.7.1'",
        "none": "import sys; sys.modules['ipywidgets'] = sys.modules['anywidget'] = None",
        "Colab": "import sys; sys.modules['google.colab'] = sys",
    }[request.param]
    if request.param == "ipywidgets 7":
        pip = [sys.executable, "-m", "pip", "install", "--no-deps", "--retries=0", "--target"]
        if subprocess.run([*pip, tmp_path, *IPYWIDGETS_7], capture_output=True).returncode:
            (pytest.fail if os.environ.get("CI") else pytest.skip)("cannot install ipywidgets 7")
    paths = os.pathsep.join([str(tmp_path), os.environ.get("PYTHONPATH", "")])
    command = [sys.executable, "-c", before + DISPLAY]
    return json.loads(subprocess.check_output(command, env={**os.environ, "PYTHONPATH": paths}))


@pytest.mark.browser
def test_a_widget_falls_back_to_its_static_form(bundles, browser):
    explorer, upload = bundles
    assert set(explorer) == set(upload) == {"text/plain", "text/html"}
    assert "read_series" in upload["text/html"]

    page = browser.new_page()
    for _ in range(2):
        page.evaluate(INSERT, explorer["text/html"])
    page.get_by_label("Slope").last.press("End")
    assert page.locator(".maf-note").all_inner_texts() == ["The slope is 1.", "The slope is 5."]
    page.close()


def test_a_widget_with_too_many_states_falls_back_to_a_picture(monkeypatch):
    monkeypatch.setitem(sys.modules, "google.colab", sys)
    wide = view.Slider("Level", range(100))
    explorer = view.Explorer(lambda a, b: [view.Panel([view.line([0, 1], [a, b])])], a=wide, b=wide)
    assert set(explorer._repr_mimebundle_()) == {"text/plain", "image/png"}


def test_a_checksum_ignores_rounding_and_sees_any_real_change():
    y = 137 + np.sin(np.arange(500.0))

    def of(values, note="rising"):
        return checksum([view.Panel([view.line(np.arange(500), values)]), note])

    one_moved, one_missing = y + 0.03 * (np.arange(500) == 77), np.where(y == y.max(), np.nan, y)
    assert of(y) == of(y * (1 + 1e-13))
    assert len({of(y), of(one_moved), of(one_missing), of(y[::-1]), of(y, "falling")}) == 5
