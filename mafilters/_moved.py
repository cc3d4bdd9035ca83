"""The old addresses that users' stored files name, and what now stands at each."""

import sys
from importlib.machinery import ModuleSpec
from pkgutil import resolve_name
from types import ModuleType
from typing import Any

# Pickles also name FilterSet, MovingAverage and Tuning, which are still where they were.
_MOVED: dict[str, dict[str, str]] = {
    "mafilters.filters.calendar": {"Calendar": "mafilters.inputs.calendar:Calendar"},
    "mafilters.filters.data": {"Data": "mafilters._pickles:_FirstData"},
    "mafilters.series": {},
    "mafilters.series.fit": {"Fit": "mafilters._pickles:_FirstFit"},
    "mafilters.series.settings": {"Settings": "mafilters.smoothing.settings:Settings"},
    "mafilters.realtime.history": {"Replay": "mafilters._pickles:load_replay"},
    "mafilters.realtime.releases": {"Releases": "mafilters._pickles:_FirstReleases"},
    "mafilters.publishing": {},
    "mafilters.publishing.saved": {"SavedRelease": "mafilters:SavedRelease"},
    "mafilters.publishing.records": {
        name: f"mafilters.office.releases.saved:{name}" for name in ("Basis", "Manifest", "Record")
    },
    "mafilters.view.check": {"Check": "mafilters.view:Check"},
    "mafilters.view.quiz": {"Question": "mafilters.view:Question", "Quiz": "mafilters.view:Quiz"},
    # A user's copy of the handbook keeps its own _config.yml and paste.md, which name these.
    "mafilters.handbook": {},
    "mafilters.handbook.lookup": {"setup": "mafilters._book.lookup:setup"},
    "mafilters.handbook.sphinx_extension": {"setup": "mafilters._book.sphinx_extension:setup"},
    "mafilters.view.paste": {"paste_html": "mafilters._book.paste:paste_html"},
}


def register() -> None:
    sys.meta_path.append(_MovedModules())


class _MovedModules:
    """Makes a module of ``_MOVED`` when it is imported."""

    def find_spec(self, name: str, path: Any, target: Any = None) -> ModuleSpec | None:
        if name not in _MOVED:
            return None
        return ModuleSpec(name, self, is_package=not _MOVED[name])  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        """Leave it to Python."""

    def exec_module(self, module: ModuleType) -> None:
        for name, address in _MOVED[module.__name__].items():
            setattr(module, name, resolve_name(address))
