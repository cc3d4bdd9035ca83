"""Outputs that read the same on every computer, so that the tests of notebooks can compare them."""

import zlib
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from mafilters._checks import Floats
from mafilters.view.panels import Number, Panel, Picture

_USUAL_DECIMALS = 3
# A checksum shows a change in one value of a ten-thousandth of its size, or of 0.0001.
_CHECKSUM_DECIMALS = 4
# Multiples of this number never repeat their fractions, so two values cannot swap unseen.
_GOLDEN_RATIO = (1 + 5**0.5) / 2
_MISSING = -1.0


def table(values: Any, *, decimals: int | Mapping[Any, int] = _USUAL_DECIMALS) -> pd.DataFrame:
    """Format a table's floats to fixed decimals.

    Parameters
    ----------
    values
        A DataFrame, or anything that makes one.
    decimals
        One number for all columns, or a number for each column's name. The others get 3.

    Returns
    -------
    DataFrame
        The table with its floats as text, and blanks for NaN.

    Examples
    --------
    >>> from mafilters import view
    >>> view.table({"gain": [1 / 3, 1.0]}, decimals=2)
       gain
    0  0.33
    1  1.00
    """

    def formatted(column: "pd.Series[Any]") -> "pd.Series[Any]":
        if column.dtype.kind != "f":
            return column
        if isinstance(decimals, int):
            digits = decimals
        else:
            digits = decimals.get(column.name, _USUAL_DECIMALS)
        return column.map(lambda value: "" if np.isnan(value) else f"{value:z.{digits}f}")

    return pd.DataFrame(values).apply(formatted)


def checksum(picture: Picture) -> str:
    """Return one number that stands for all that a picture shows.

    A hash would change with the last bit of any value, and so from one computer to the next.
    This is a weighted sum, which moves only as much as the values do.
    """
    values = np.concatenate([np.zeros(0), *(row for part in picture for row in _numbers(part))])
    # Like a logarithm, this keeps large values from drowning the small ones.
    sizes = np.where(np.isfinite(values), np.arcsinh(values), _MISSING)
    weights = 1 + (np.arange(len(values)) * _GOLDEN_RATIO) % 1
    return f"{(weights * sizes).sum():z.{_CHECKSUM_DECIMALS}f}"


def _numbers(part: Panel | Number | str) -> Iterator[Floats]:
    if isinstance(part, str):
        yield _hashed(part)
    elif isinstance(part, Number):
        yield from (_hashed(part.label), np.array([part.value], float))
    else:
        yield _hashed(part.title, part.x_label, part.y_label, *part.marks.values())
        places = [*part.marks, *(end for ends in part.spans for end in ends)]
        yield np.array([*map(part.place, places), *(part.y_range or ())], float)
        for layer, color in part.colored():
            yield _hashed(layer.kind, layer.label, color, *layer.words)
            columns = (layer.x, layer.y, layer.other, layer.sizes)
            yield from (np.ravel(column) for column in columns if column is not None)


def _hashed(*words: str) -> Floats:
    return np.array([zlib.crc32("\n".join(words).encode(errors="replace")) / 2**32])
