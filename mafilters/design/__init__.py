"""Design a filter: state a criterion and constraints, and solve (chapter 10)."""

from mafilters.design.constraints import (
    Constraints,
    DesignError,
    cancel,
    cancel_seasonality,
    preserve,
    reproduce,
    skip,
)
from mafilters.design.criteria import Criterion, bias, fidelity, revision, smoothness
from mafilters.design.kernels import kernel
from mafilters.design.phase import phase_penalty, spectral_error, timeliness
from mafilters.design.solver import solve
from mafilters.design.spectrum import periodogram

__all__ = [
    "Constraints",
    "Criterion",
    "DesignError",
    "bias",
    "cancel",
    "cancel_seasonality",
    "fidelity",
    "kernel",
    "periodogram",
    "phase_penalty",
    "preserve",
    "reproduce",
    "revision",
    "skip",
    "smoothness",
    "solve",
    "spectral_error",
    "timeliness",
]
