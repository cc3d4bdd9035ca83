"""The arguments of ``smooth`` and ``replay``, checked, and the smoother that they describe."""

import copy
import inspect
import math
import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from mafilters._checks import (
    Floats,
    choice,
    flag,
    integer,
    listed,
    non_negative,
    odd_length,
    require,
    suggestion,
)
from mafilters._messages import InputError, Message, Option
from mafilters.design.spectrum import PASSBAND
from mafilters.filters import FilterSet
from mafilters.inputs.data import Data
from mafilters.smoothing.adaptive.variable_ratio import Measured
from mafilters.smoothing.catalogue import METHODS, Method
from mafilters.smoothing.ic_ratio import USUAL_LENGTH
from mafilters.smoothing.smoother import Smoother

MEASURED = "measured"
SHOCKS = ("outliers", "level_shifts", "breaks")
_MULTIPLE_OF_PI = re.compile(r"(?P<times>\d*)pi(?:/(?P<over>[1-9]\d*))?")  # pi/6, 2pi/12
# What holds for a FilterSet that the user made.
_CUSTOM = Method("the user's own filters", lambda filters: filters)


@dataclass(frozen=True)
class Settings:
    method: str | FilterSet
    length: int | None  # None leaves it to X-11's rule
    period: int | None
    options: dict[str, Any]  # the method's own
    log: bool
    robust: bool
    shocks: dict[str, list[int]]  # rows of the data, for each kind in SHOCKS
    fill: bool = False  # pickles made before this option have none, and get the default

    @property
    def name(self) -> str:
        return self.method if isinstance(self.method, str) else "custom"

    @property
    def entry(self) -> Method:
        """The method's entry in the catalogue."""
        return METHODS[self.method] if isinstance(self.method, str) else _CUSTOM

    @property
    def usual_length(self) -> int:
        """The length given, or the one that stands in before X-11's rule has seen any data."""
        return self.length or USUAL_LENGTH[self.period or 12]

    def restored(self, values: Floats) -> Floats:
        """Undo any logarithms. The result is a new array, in the units of the input."""
        return np.exp(values) if self.log else values.copy(order="K")

    def ratio(self, length: int) -> float | str | None:
        """Return the I/C ratio of the end filters, or None if the method takes none."""
        if "ic" not in self.entry.options:
            return None
        usual = self.entry.ratio(length, self.period)
        given = self.options.get("ic", usual)
        return MEASURED if given == MEASURED else float(given)

    def smoother(self, length: int) -> Smoother:
        if isinstance(self.method, FilterSet):
            return Smoother(self.method, self.period)
        options = self._implied_options(length) | self.options
        hashable = all(isinstance(value, str | int | float | None) for value in options.values())
        build = _remembered_smoother if hashable else _new_smoother
        return build(self.method, length, self.period, **options)

    def _implied_options(self, length: int) -> dict[str, Any]:
        """Return the options that follow from the length and the period."""
        passband = PASSBAND
        if self.period:  # cycles of a year or more; pi is the highest frequency that there is
            passband = min(2 * np.pi / self.period, np.pi)
        implied = {"ic": self.ratio(length), "period": self.period, "passband": passband}
        return {name: implied[name] for name in self.entry.keywords if name in implied}


def _new_smoother(name: str, length: int, period: int | None, /, **options: Any) -> Smoother:
    method = METHODS[name]
    options = method.fixed | options
    if options.get("ic") != MEASURED:
        built = method.build(length, **options)
        return built if isinstance(built, Smoother) else Smoother(built, period)

    def family(ic: float) -> Any:
        return method.build(length, **(options | {"ic": ic}))

    if not isinstance(family(1.0), FilterSet):
        raise InputError(
            f"method {name!r} cannot use ", Option("ic", MEASURED), hint="give a number"
        )
    return Measured(family, period)


_remembered_smoother = lru_cache(maxsize=64, typed=True)(_new_smoother)


def settings_for(
    data: Data | None,
    caller: Callable[..., Any],
    /,
    *,
    method: str | FilterSet = "musgrave",
    length: int | None = None,
    log: bool = False,
    period: int | None = None,
    robust: bool = False,
    fill: bool = False,
    **options: Any,
) -> Settings:
    """Check the arguments. ``caller`` is the public function whose keywords may be misspelt."""
    shocks = {kind: _rows_of(data, kind, options.pop(kind, None)) for kind in SHOCKS}
    if data is None and fill:
        raise InputError(
            Option("fill"), " acts on the gaps and shocks of a series", hint="give it to smooth"
        )
    if options.get("ic") is None:
        options.pop("ic", None)
    if length is not None:
        length = odd_length(length)
    period = _period(data, period)

    if isinstance(method, FilterSet):
        _refuse_changes(method, length, options, caller)
        length = method.length
    else:
        method = choice("method", method, METHODS)
        _check_options(method, options, caller)
        _check_method(method, length, shocks)
        entry = METHODS[method]
        length = length or entry.only_length or entry.length(period, options)
    if length is None and period not in USUAL_LENGTH:
        raise InputError(
            "X-11's rule chooses a length for monthly and quarterly series only, and this one is "
            "neither",
            hint=["give an odd length, such as ", Option("length", 13)],
        )
    log, robust, fill = flag("log", log), flag("robust", robust), flag("fill", fill)
    # The caller may change a kernel's values later.
    options = {name: copy.copy(value) for name, value in options.items()}
    return Settings(method, length, period, options, log, robust, shocks, fill)


def refuse_looking_ahead(settings: Settings) -> None:
    if settings.options.get("final"):
        raise InputError(
            Option("final", True), " looks ahead, which only replay can do", hint="leave it out"
        )


def _rows_of(data: Data | None, kind: str, dates: Any) -> list[int]:
    if dates is None:
        return []
    if data is None:
        raise InputError(Option(kind), " are dates of a series", hint="give them to smooth")
    return [data.position(date, name=kind) for date in listed(dates)]


def _period(data: Data | None, given: int | None) -> int | None:
    if given is not None:
        return integer("period", given, least=1)
    return None if data is None else data.calendar.period


def _refuse_changes(
    filters: FilterSet, length: int | None, options: dict[str, Any], caller: Callable[..., Any]
) -> None:
    changes = [Message(Option(name), suggestion(name, _keywords(caller))) for name in options]
    if length not in (None, filters.length):
        changes.append(Message(Option("length")))
    if changes:
        raise InputError(
            Message.join(", ", changes),
            f" cannot change a ready-made {filters.length}-term FilterSet",
            hint="leave it out, or name a method",
        )


def _check_method(method: str, length: int | None, shocks: dict[str, list[int]]) -> None:
    """Hold the arguments to what the method's entry allows."""
    entry = METHODS[method]
    if entry.requires:
        require(*entry.requires)
    if entry.only_length and length not in (None, entry.only_length):
        only = f": the {method} filter exists for {entry.only_length} terms only"
        raise InputError(Option("length", length), only)
    for kind in ("outliers", "level_shifts"):
        if shocks[kind] and not entry.handles_shocks:
            hint = Message("use another, or ", Option("breaks"))
            raise InputError(f"method {method!r} cannot honour ", Option(kind), hint=hint)


def _check_options(method: str, options: dict[str, Any], caller: Callable[..., Any]) -> None:
    own = METHODS[method].options
    for option in options:
        if option not in own:
            near = suggestion(option, own + _keywords(caller))
            raise InputError(
                f"method {method!r} has no option {option!r}{near}",
                hint=f"its own options: {', '.join(own) or 'none'}",
            )
    ic = options.get("ic", 0)
    if not isinstance(ic, str):
        non_negative("ic", ic, infinite=True)
    elif ic != MEASURED:
        raise InputError(
            Option("ic", ic),
            f" is not a number{suggestion(ic, [MEASURED])}",
            hint="give one that is zero or more",
        )


def _keywords(function: Callable[..., Any]) -> list[str]:
    parameters = inspect.signature(function).parameters.values()
    return [found.name for found in parameters if found.kind is found.KEYWORD_ONLY]


def option_value(text: str) -> Any:
    """Read an option's value as the command line or a specification writes it."""
    if "," in text:  # a band, or a kernel
        return tuple(option_value(part) for part in text.split(","))
    found = _MULTIPLE_OF_PI.fullmatch(text)
    if found:
        return int(found["times"] or 1) * math.pi / int(found["over"] or 1)
    for kind in (int, float):
        with suppress(ValueError):
            return kind(text)
    return None if text.lower() == "none" else text


def filter_set(
    method: str,
    *,
    length: int | None = None,
    ic: float | None = None,
    period: int = 12,
    **options: Any,
) -> FilterSet:
    """Return the fixed filters that ``smooth`` would use for a method and its options.

    Parameters
    ----------
    method
        A name from ``list_methods()``, of a method whose filters do not depend on the data.
    length
        An odd number of terms. By default the method's usual one, which for most is 13 for
        monthly data and 5 for quarterly.
    ic
        The I/C ratio that the end filters assume. By default X-11's value for the length.
    period
        Observations a year, or the number of seasons.
    **options
        The method's own options, as ``list_methods()`` shows them.

    Returns
    -------
    FilterSet
        The symmetric filter and its end filters.

    Raises
    ------
    ValueError
        If the method's end filters depend on the data. Smooth a series, and read
        ``Fit.filters``.

    Examples
    --------
    >>> import mafilters as maf
    >>> maf.filter_set("suma", period=4)
    <FilterSet: 9 terms, 4 end filters>
    """
    for name in ("log", "robust"):
        if name in options:
            raise InputError(
                Option(name), " acts on the data, not on the weights", hint="give it to smooth"
            )
    period = integer("period", period, least=1)
    settings = settings_for(
        None, filter_set, method=method, length=length, ic=ic, period=period, **options
    )
    smoother = settings.smoother(settings.usual_length)
    if smoother.adaptive:
        raise InputError(
            f"the end filters of {method!r} with these options depend on the data",
            hint="smooth a series, and read the result's filters",
        )
    return smoother.filters
