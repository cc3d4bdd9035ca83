"""What the tests, the docstrings' examples and the notebooks share: their order, and fixtures."""

import pytest

# Workers take whole files in this order, so that they end together on short ones. The other files
# that need the built site come late enough to find it ready.
LONGEST_FIRST = ("tests/book/test_site.py", "chapters/", "tests/book/", "tests/", "")


def pytest_addoption(parser):
    parser.addoption(
        "--quick", action="store_true", help="run only the first case of each test that is not slow"
    )


@pytest.hookimpl(trylast=True)  # after -m and -k have chosen
def pytest_collection_modifyitems(config, items):
    items.sort(key=lambda item: [*map(item.nodeid.startswith, LONGEST_FIRST)].index(True))
    if config.getoption("quick"):
        first_cases = {}
        for item in items:
            if not item.get_closest_marker("slow"):
                first_cases.setdefault(item.nodeid.partition("[")[0], item)
        kept = set(first_cases.values())
        config.hook.pytest_deselected(items=[item for item in items if item not in kept])
        items[:] = first_cases.values()


@pytest.fixture(autouse=True)
def _as_pasted(request):
    """Run an example as a reader would, who pastes it into a new interpreter."""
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
