"""Checks of arguments. Each error names the value, the rule and what to do."""

import difflib
import functools
import importlib.util
import inspect
import math
import numbers
from collections.abc import Callable, Iterable
from typing import Any, ParamSpec, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

from mafilters._messages import InputError, Option, Part

Floats: TypeAlias = NDArray[np.float64]
Integers: TypeAlias = NDArray[np.intp]
Flags: TypeAlias = NDArray[np.bool_]

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")

MAX_LENGTH = 1001


def integer(name: str, value: Any, *, least: int = 0, most: int = MAX_LENGTH) -> int:
    given = Option(name, value)
    if isinstance(value, bool) or not isinstance(value, numbers.Integral):
        raise InputError(given, " is not an integer", hint="give a whole number")
    if int(value) < least:
        raise InputError(given, " is too small", hint=f"use {least} or more")
    if int(value) > most:
        raise InputError(given, " is past the limit", hint=f"use {most} or less")
    return int(value)


def odd_length(value: Any) -> int:
    length = integer("length", value, least=1)
    if length % 2 == 0:
        raise InputError(
            Option("length", length),
            " is even; a centred filter has an odd number of terms",
            hint=f"use {length - 1} or {length + 1}",
        )
    return length


def non_negative(name: str, value: Any, *, infinite: bool = False) -> float:
    given = Option(name, value)
    if isinstance(value, bool) or not isinstance(value, numbers.Real) or math.isnan(value):
        raise InputError(given, " is not a number", hint="give one that is zero or more")
    if float(value) < 0:
        raise InputError(given, " is negative", hint="use zero or more")
    if math.isinf(value) and not infinite:
        raise InputError(given, " is infinite", hint="use a finite number")
    return float(value)


def probability(name: str, value: Any) -> float:
    if not 0 < non_negative(name, value) < 1:
        hint = "use one between 0 and 1, such as 0.95"
        raise InputError(Option(name, value), " is not a probability", hint=hint)
    return float(value)


def flag(name: str, value: Any) -> bool:
    if not isinstance(value, bool | np.bool_):
        raise InputError(Option(name, value), " is neither True nor False", hint="use one of them")
    return bool(value)


def suggestion(word: Any, valid: Iterable[str]) -> str:
    """Return `` (did you mean 'length'?)`` for a near miss such as ``lenght``, or nothing."""
    spellings = {option.lower(): option for option in valid}
    nearest = difflib.get_close_matches(str(word).lower(), spellings, n=1)
    if not nearest or spellings[nearest[0]] == str(word):
        return ""
    return f" (did you mean {spellings[nearest[0]]!r}?)"


def suggests_options(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """Make a misspelt keyword suggest the right one, as Python itself does from 3.13 on."""
    valid = list(inspect.signature(function).parameters)

    @functools.wraps(function)
    def checked(*args: Arguments.args, **keywords: Arguments.kwargs) -> Result:
        for name in keywords:
            if name not in valid:
                raise TypeError(
                    f"{function.__name__} has no option {name!r}{suggestion(name, valid)}; "
                    f"choose from {', '.join(valid)}"
                )
        return function(*args, **keywords)

    return checked


def choice(name: str, value: Any, valid: Iterable[str]) -> str:
    """Return the valid spelling of ``value``, whatever its letter case."""
    spellings = {option.lower(): option for option in valid}
    if not isinstance(value, str) or value.lower() not in spellings:
        options = spellings.values()
        raise InputError(
            Option(name, value),
            f" is unknown{suggestion(value, options)}",
            hint=f"choose from {', '.join(options)}",
        )
    return spellings[value.lower()]


def finite_array(name: str, value: Any) -> Floats:
    """Return a new array of floats."""
    array = np.asarray(value)
    if array.dtype.kind not in "iuf":
        raise InputError(Option(name), f" must hold real numbers only; got {value!r:.60}")
    if not np.isfinite(array).all():
        first = array[~np.isfinite(array)][0]
        raise InputError(Option(name), f" holds {first}", hint="use finite numbers")
    return array.astype(np.float64)


def enough_observations(needed: int, count: int, *, length: int, name: Part) -> None:
    if count >= needed:
        return
    hint: list[Part] = ["give a longer series"]
    if needed == length and count >= 3:
        longest = count if count % 2 else count - 1
        hint = ["use ", Option("length", longest), " or less"]
    raise InputError(
        f"a {length}-term filter needs {needed} observations; ", name, f" has {count}", hint=hint
    )


def listed(values: Any) -> list[Any]:
    """Take one value or several; a string is one."""
    several = isinstance(values, Iterable) and not isinstance(values, str)
    return list(values) if several else [values]


def printable(text: str) -> str:
    """Return one line, with nothing in it that a terminal would act on."""
    return "".join(letter if letter.isprintable() else " " for letter in text)


def require(module: str, extra: str) -> None:
    if importlib.util.find_spec(module) is None:
        raise ImportError(
            f"this needs {module}, which comes with the {extra} extra; "
            f'in a clone of mafilters, run: pip install ".[{extra}]"'
        )
