import sqlite3
from contextlib import closing

import pytest

from mafilters._book.site import current_site


@pytest.fixture(scope="module")
def site(browser, root):
    """The built site. If another worker is building it, wait for that one."""
    (root / "_build").mkdir(exist_ok=True)
    # The standard library's one lock that works on every system and ends with its process.
    with closing(sqlite3.connect(root / "_build/tests.lock", timeout=3600)) as lock:
        lock.execute("BEGIN EXCLUSIVE")
        return current_site(root)
