"""The arguments of ``smooth`` and ``replay``, checked, and what follows from them."""

from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

import numpy as np

from mafilters._checks import (
    Floats,
    Integers,
    choice,
    flag,
    integer,
    listed,
    non_negative,
    odd_length,
)
from mafilters.design.spectrum import PASSBAND
from mafilters.filters import FilterSet, MovingAverage
from mafilters.inputs.calendar import Calendar
from mafilters.inputs.data import Data
from mafilters.methods.henderson import henderson
from mafilters.series.block import Block
from mafilters.series.catalogue import METHODS
from mafilters.series.local import Measured
from mafilters.series.ratio import USUAL_LENGTH, measured_ratio, x11_length
from mafilters.series.smoother import Smoother

MEASURED = "measured"
SHOCKS = ("outliers", "level_shifts", "breaks")
_henderson = lru_cache(maxsize=8)(henderson)


@dataclass(frozen=True)
class Settings:
    method: str | FilterSet
    length: int | None
    period: int | None
    options: dict[str, Any]
    log: bool = False
    robust: bool = False
    shocks: dict[str, list[int]] = field(default_factory=dict)  # rows, for each kind in SHOCKS

    @property
    def name(self) -> str:
        return self.method if isinstance(self.method, str) else "custom"

    @property
    def usual_length(self) -> int:
        """The length given, or the one that stands in before X-11's rule has seen any data."""
        return self.length or USUAL_LENGTH[self.period or 12]

    def lengths(self, block: Block, counts: range) -> Integers:
        """Return the length for each series when ``count`` rows are known, for each count."""
        if self.length is not None:
            return np.broadcast_to(self.length, (len(counts), block.values.shape[1]))
        assert self.period is not None
        return x11_length(measured_ratio(block, pilot(self.period, 0), counts), counts, self.period)

    def ratio(self, length: int) -> float | str | None:
        if isinstance(self.method, FilterSet) or "ic" not in METHODS[self.method].options:
            return None
        given = self.options.get("ic", METHODS[self.method].ratio(length, self.period))
        return MEASURED if given == MEASURED else float(given)

    def smoother(self, length: int) -> Smoother:
        if isinstance(self.method, FilterSet):
            return Smoother(self.method, self.period)
        yearly = min(2 * np.pi / self.period, np.pi) if self.period else PASSBAND
        implied = {"ic": self.ratio(length), "period": self.period, "passband": yearly}
        keywords = METHODS[self.method].keywords
        options = {name: implied[name] for name in keywords if name in implied} | self.options
        plain = all(isinstance(value, str | int | float | None) for value in options.values())
        smoother = (_cached if plain else _build)(self.method, length, self.period, **options)
        asked = [kind for kind in SHOCKS[:2] if self.shocks.get(kind)]
        if asked and not smoother.handles_shocks:
            raise ValueError(
                f"method {self.method!r} cannot honour {asked[0]}; use another, or breaks"
            )
        return smoother

    def transformed(self, data: Data) -> Floats:
        if not self.log:
            return data.values
        if (data.values <= 0).any():
            raise ValueError(
                f"{data.where(data.values <= 0)}; log=True needs positive values; use log=False"
            )
        return np.log(data.values)

    def restored(self, values: Floats) -> Floats:
        return np.exp(values) if self.log else values.copy(order="K")


def pilot(period: int | None, length: int) -> MovingAverage:
    """Return the filter that splits trend from irregular to measure the I/C ratio."""
    return _henderson(USUAL_LENGTH.get(period or 0, length))


def _build(name: str, length: int, period: int | None, /, **options: Any) -> Smoother:
    def built(**changed: Any) -> Any:
        return METHODS[name].build(length, **{**METHODS[name].fixed, **options, **changed})

    if options.get("ic") == MEASURED:
        if not isinstance(built(ic=1.0), FilterSet):
            raise ValueError(f"method {name!r} cannot use ic='measured'; give a number")
        return Measured(lambda ic: built(ic=ic), period, pilot(period, length))
    result = built()
    return result if isinstance(result, Smoother) else Smoother(result, period)


_cached = lru_cache(maxsize=64, typed=True)(_build)


def settings_for(
    calendar: Calendar | None,
    /,
    *,
    method: str | FilterSet = "musgrave",
    length: int | None = None,
    log: bool = False,
    period: int | None = None,
    robust: bool = False,
    **options: Any,
) -> Settings:
    shocks = {kind: _rows(calendar, kind, options.pop(kind, None)) for kind in SHOCKS}
    if options.get("ic") is None:
        options.pop("ic", None)
    length = None if length is None else odd_length(length)
    if period is not None:
        period = integer("period", period, least=1)
    else:
        period = 12 if calendar is None else calendar.period

    if isinstance(method, FilterSet):
        if length not in (None, method.length):
            options["length"] = length
        if options:
            raise ValueError(
                f"{', '.join(options)} cannot change a ready-made {method.length}-term FilterSet; "
                "leave it out, or name a method"
            )
        length = method.length
    else:
        method = choice("method", method, METHODS)
        _check_options(method, options)
        length = length or METHODS[method].length(period, options)
    if length is None and period not in USUAL_LENGTH:
        raise ValueError(
            "X-11's rule chooses a length for monthly and quarterly series only, and this one is "
            "neither; give an odd length, such as length=13"
        )
    return Settings(
        method, length, period, options, flag("log", log), flag("robust", robust), shocks
    )


def _check_options(method: str, options: dict[str, Any]) -> None:
    for option in options:
        if option not in METHODS[method].options:
            valid = ", ".join(METHODS[method].options) or "none"
            raise ValueError(
                f"method {method!r} has no option {option!r}; its own options: {valid}"
            )
    ic = options.get("ic", 0)
    if not (isinstance(ic, str) and ic == MEASURED):
        non_negative("ic", ic, infinite=True)


def _rows(calendar: Calendar | None, kind: str, dates: Any) -> list[int]:
    if dates is None:
        return []
    if calendar is None:
        raise ValueError(f"{kind} are dates of a series; give them to smooth")
    return [calendar.position(date, name=kind) for date in listed(dates)]


def filter_set(
    method: str, *, length: int | None = None, period: int = 12, **options: Any
) -> FilterSet:
    """Return the fixed filters that ``smooth`` would use for a method and its options.

    Without a length, the usual one: 13 terms for monthly data and 5 for quarterly.

    >>> filter_set("suma", period=4)
    <FilterSet: 9 terms, 4 end filters>
    """
    if misplaced := {"log", "robust"}.intersection(options):
        raise ValueError(
            f"{misplaced.pop()} acts on the data, not on the weights; give it to smooth"
        )
    period = integer("period", period, least=1)
    settings = settings_for(None, method=method, length=length, period=period, **options)
    smoother = settings.smoother(settings.usual_length)
    if smoother.adaptive:
        raise ValueError(
            f"the end filters of {method!r} with these options depend on the data; "
            "smooth a series, and read the result's filters"
        )
    return smoother.filters
