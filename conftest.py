"""Run each docstring's examples as a reader would, who pastes them into a new interpreter."""

import pytest


@pytest.fixture(autouse=True)
def _as_pasted(request):
    if isinstance(request.node, pytest.DoctestItem):
        # By default an example sees every name of its module, and so passes without its imports.
        request.node.dtest.globs = {"__name__": "__main__"}
        # An example may write files, and may draw.
        request.getfixturevalue("monkeypatch").chdir(request.getfixturevalue("tmp_path"))
        request.getfixturevalue("figures")


@pytest.fixture
def figures(monkeypatch):
    """Draw without opening a window, and close the figures afterwards."""
    import matplotlib.pyplot as plt

    plt.switch_backend("agg")
    monkeypatch.setattr(plt, "show", lambda: None)  # it would warn that there is no window
    yield
    plt.close("all")
