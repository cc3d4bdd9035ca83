"""The book's public repository, if a trainer has named one, and the addresses that follow."""

import os
import re
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import quote

import yaml  # type: ignore[import-untyped]

from mafilters._messages import InputError

# The publishing workflow sets these. They take the place of the lines in book/_config.yml.
URL_VARIABLE = "MAFILTERS_REPOSITORY"
PLAIN_BRANCH_VARIABLE = "MAFILTERS_PLAIN_BRANCH"
_GITHUB = re.compile(r"https://github\.com/([\w-]+/[\w.-]+?)(?:\.git)?/?")


@dataclass(frozen=True)
class Repository:
    name: str  # "owner/project"
    branch: str
    plain_branch: str  # holds the plain notebooks; empty if no branch does

    def archive(self) -> str:
        """pip installs from this address on a computer that has no git."""
        return f"https://github.com/{self.name}/archive/{quote(self.branch)}.zip"

    def file(self, path: str, branch: str) -> str:
        return f"https://github.com/{self.name}/blob/{quote(branch)}/{quote(path)}"

    def binder(self, chapter: str) -> str:
        """Binder runs JupyterLab with its MyST extension, so it opens the source."""
        start = f"https://mybinder.org/v2/gh/{self.name}/{quote(self.branch, safe='')}"
        return f"{start}?urlpath=lab/tree/chapters/{quote(chapter)}"

    def colab(self, chapter: str) -> str:
        start = f"https://colab.research.google.com/github/{self.name}/blob"
        return f"{start}/{quote(self.plain_branch, safe='')}/{quote(chapter)}"


def find_repository(folder: Path) -> Repository | None:
    config = yaml.safe_load((folder / "book" / "_config.yml").read_text(encoding="utf-8"))
    stated = config.get("repository") or {}
    url = os.environ.get(URL_VARIABLE) or stated.get("url")
    if not url:
        return None
    found = _GITHUB.fullmatch(str(url))
    if not found:
        raise InputError(
            f"the repository's address is {url!r}, but Colab needs a public one on GitHub",
            hint="in book/_config.yml write https://github.com/OWNER/NAME, or leave it empty",
        )
    plain_branch = os.environ.get(PLAIN_BRANCH_VARIABLE) or stated.get("plain_branch") or ""
    return Repository(found[1], str(stated.get("branch") or "main"), str(plain_branch))
