"""Find the handbook, or copy it to a reader's folder."""

from pathlib import Path

from mafilters._atomic import write_whole
from mafilters.inputs.datasets import HANDBOOK

PARTS = ("book", "chapters", "data")
_LEFT_BEHIND = {"__pycache__", ".ipynb_checkpoints", "_build"}


def handbook_folder(destination: Path | None) -> Path:
    """Return the folder to work in, after adding the files that it lacks."""
    if destination is None:
        return _existing_handbook()
    kept = _copy_missing_files(destination)
    if kept:
        print(f"Kept your own version of {kept} file(s) in {destination}")
    return destination.resolve()


def _existing_handbook() -> Path:
    """Return the current folder if it holds a copy, or else the clone that the package is in."""
    if (Path.cwd() / "book" / "_toc.yml").is_file():
        return Path.cwd()
    if (HANDBOOK / "pyproject.toml").is_file():
        return HANDBOOK
    raise ValueError("there is no handbook here; name a folder to copy it to, such as handbook")


def _copy_missing_files(destination: Path) -> int:
    """Return how many files were there already, and differ from ours."""
    kept = 0
    for part in PARTS:
        for source in (HANDBOOK / part).rglob("*"):
            relative = source.relative_to(HANDBOOK)
            if source.is_dir() or _LEFT_BEHIND.intersection(relative.parts):
                continue
            target = destination / relative
            if not target.exists():
                target.parent.mkdir(parents=True, exist_ok=True)
                write_whole({target: source.read_bytes()})  # half a copy would be kept for good
            elif target.read_bytes() != source.read_bytes():
                kept += 1
    return kept
