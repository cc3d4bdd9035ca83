"""Moving-average trend filters: the library behind the handbook."""

# This import stays first: it guards the command while the others load numpy and pandas.
from mafilters import _startup  # noqa: F401

# isort: split
import importlib
from typing import TYPE_CHECKING

from mafilters import _moved, _pickles, design
from mafilters._messages import DataWarning
from mafilters._version import __version__ as __version__
from mafilters.filters import FilterSet, MovingAverage
from mafilters.inputs.datasets import load_data
from mafilters.methods.arima import arima_filters
from mafilters.methods.cholette import cholette
from mafilters.methods.direct_filter import decompose_revision, direct_filter
from mafilters.methods.fst import fst
from mafilters.methods.henderson import henderson
from mafilters.methods.local_polynomial import local_polynomial
from mafilters.methods.minimum_revision import minimum_revision
from mafilters.methods.musgrave import musgrave
from mafilters.methods.proietti_luati import proietti_luati
from mafilters.methods.rkhs import rkhs
from mafilters.methods.suma import suma
from mafilters.realtime.replay import Replay, replay
from mafilters.realtime.revised_data import Releases
from mafilters.realtime.simulation import simulate
from mafilters.realtime.tuning import Tuning, tune
from mafilters.realtime.turns import ripples, turning_points
from mafilters.smoothing.catalogue import list_methods
from mafilters.smoothing.fit import Fit
from mafilters.smoothing.length import length_scores
from mafilters.smoothing.settings import filter_set
from mafilters.smoothing.shocks.suspects import suspected_shocks
from mafilters.smoothing.smooth import smooth

# X-11 and the office's tools are loaded when first used. Type checkers read the imports instead.
_LAZY = {
    "Adjustment": "mafilters.seasonal.adjustment",
    "adjust": "mafilters.seasonal.adjustment",
    "read_series": "mafilters.office.files.reader",
    "draft_specification": "mafilters.office.releases.draft",
    "release": "mafilters.office.releases.release",
    "SavedRelease": "mafilters.office.releases.saved",
    "verify_release": "mafilters.office.releases.verify",
}
if TYPE_CHECKING:
    from mafilters.office.files.reader import read_series
    from mafilters.office.releases.draft import draft_specification
    from mafilters.office.releases.release import release
    from mafilters.office.releases.saved import SavedRelease
    from mafilters.office.releases.verify import verify_release
    from mafilters.seasonal.adjustment import Adjustment, adjust

__all__ = [
    "Adjustment",
    "DataWarning",
    "FilterSet",
    "Fit",
    "MovingAverage",
    "Releases",
    "Replay",
    "SavedRelease",
    "Tuning",
    "adjust",
    "arima_filters",
    "cholette",
    "decompose_revision",
    "design",
    "direct_filter",
    "draft_specification",
    "filter_set",
    "fst",
    "henderson",
    "length_scores",
    "list_methods",
    "load_data",
    "local_polynomial",
    "minimum_revision",
    "musgrave",
    "proietti_luati",
    "read_series",
    "release",
    "replay",
    "ripples",
    "rkhs",
    "simulate",
    "smooth",
    "suma",
    "suspected_shocks",
    "tune",
    "turning_points",
    "verify_release",
]

_moved.register()
_pickles.register()

if not TYPE_CHECKING:  # or a type checker would accept any misspelt name

    def __getattr__(name: str) -> object:
        if name in _LAZY:
            return getattr(importlib.import_module(_LAZY[name]), name)
        raise AttributeError(f"module 'mafilters' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return sorted({*globals(), *_LAZY})
