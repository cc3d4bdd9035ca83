"""Write a first specification, with comments that explain it."""

from collections.abc import Iterator
from textwrap import wrap
from typing import Any

import numpy as np
import pandas as pd

from mafilters._checks import flag, printable
from mafilters._messages import InputError, message_of
from mafilters._progress import progress
from mafilters.inputs.data import as_data
from mafilters.office.files.extraction import Reading
from mafilters.office.releases.saved import name_for
from mafilters.office.releases.specification import AUTOMATIC, FORMAT, as_toml, heading, in_toml
from mafilters.office.releases.specified_series import estimate_with, read_download, trend_of
from mafilters.smoothing.cautions import Cautions
from mafilters.smoothing.estimate import Estimate
from mafilters.smoothing.ic_ratio import USUAL_LENGTH
from mafilters.smoothing.shocks.suspects import UNDECIDED, suspects_in

_WIDTH = 98
# X-11 has no rule for other frequencies; this length stands in until the user chooses.
_STAND_IN_LENGTH = 13
# Henderson's filter of three terms only copies the data.
_SHORTEST_LENGTH = 5
_OPENING = f"""\
# How these series are smoothed in each release. Check it, then run:
#     mafilters release THIS_FILE DATA --into releases
# A line that starts with # has no effect. Take the # away to accept a suggestion.
format = {FORMAT}
# title = "The heading of the report"
# source = "The line of credit under each figure"
"""
_READ = """\
# How to read the data: any option of read_series, such as sheet, decimal or dayfirst.
[read]"""
_DEFAULTS = """\
# What holds for every series: any argument of smooth, and start, units and rebased.
# A series' own value, or list, replaces the one here.
[defaults]
method = "musgrave"
log = {log}  # true suits a positive series whose swings grow with its level
# units = "Index, 2021 = 100"

# Only the series named below are released. Mark a total with sum_of = ["A", "B"].
# Lengths are fixed, because a new length revises the whole trend; review them once a year.
# A suspected shock is a question. Accept it when you know its cause, and note the cause here."""


def draft_specification(data: Any, *, log: bool = False, **options: Any) -> str:
    """Return the text of a first specification for ``release``.

    Each series gets the length that X-11's rule picks. Suspected outliers and level shifts are
    written as comments, for you to accept.

    Parameters
    ----------
    data
        A file or a list of paths, as for ``read_series``; or a DataFrame or Series whose index
        holds dates.
    log
        Smooth the logarithms of the series that are positive.
    **options
        The options of ``read_series``. They are written down, so that the next download is read
        in the same way.

    Returns
    -------
    str
        TOML, to save as UTF-8 and edit.

    Raises
    ------
    ValueError
        If the data cannot be read, or none of their series can be smoothed. Where only some
        cannot, a comment in the text says why each is left out.

    See Also
    --------
    release : Smooths the series as the specification says.
    suspected_shocks : The search behind the suggestions.

    Examples
    --------
    >>> import mafilters as maf
    >>> gdp = maf.load_data("brazil_quarterly")["pib"]["2010":"2019"]
    >>> print(maf.draft_specification(gdp, log=True).split("\\n\\n")[-1], end="")
    [series."pib"]
    length = 5  # X-11's choice, for an I/C ratio of 0.57
    """
    if options and isinstance(data, pd.Series | pd.DataFrame):
        raise InputError(f"{', '.join(options)} can only help to read a file", hint="leave it out")
    return draft_from(read_download(data, options), options, log=flag("log", log))[0]


def draft_from(reading: Reading, options: dict[str, Any], *, log: bool) -> tuple[str, list[str]]:
    """Return the text, and why each series that it leaves out cannot be smoothed."""
    # The series have tables of their own, so a choice among them needs no option.
    kept = {key: value for key, value in options.items() if value not in (None, [], ())}
    kept.pop("series", None)
    read = [_READ, *(f"{key} = {as_toml(value)}" for key, value in kept.items())]
    read += _comment(" ".join(map(in_toml, reading.account + reading.warnings)))

    tables, failures = [], []
    for name in progress(list(reading.table.columns), "Series"):
        try:
            if name in reading.faults:
                raise InputError(reading.faults[name])
            lines = [heading(name), *_settings(reading.table[name], log)]
        except ValueError as error:
            failures.append(in_toml(message_of(error)))
            lines = [*_comment(f"Left out: {failures[-1]}"), *_comment(heading(name), whole=True)]
        tables.append("\n".join(lines))
    if len(failures) == len(tables):
        raise InputError(f"no series can be smoothed: {failures[0]}")
    parts = [_OPENING.rstrip(), "\n".join(read), _DEFAULTS.format(log=as_toml(log)), *tables]
    return "\n\n".join(parts) + "\n", failures


def _settings(y: "pd.Series[float]", log: bool) -> list[str]:
    lines = []
    if log and (y <= 0).any():
        log = False
        lines.append("log = false  # not all of its values are positive")
    length, why = _stand_in_length(y)
    found = estimate_with(y, {"log": log, "length": length})
    (ratio,) = found.measured_ic()
    if length == AUTOMATIC and not np.isnan(ratio):
        why = f"X-11's choice, for an I/C ratio of {ratio:.2f}"
    lines.append(f"length = {found.lengths[0]}  # {why}")
    for message in Cautions(found).about(np.array([0])):
        lines += _comment(f"Note: {in_toml(message)}.")
    return [*lines, *_suggestions(y, found)]


def _stand_in_length(y: "pd.Series[float]") -> tuple[int | str, str]:
    """Return a length where X-11's rule gives none, with the reason."""
    usual = USUAL_LENGTH.get(as_data(y).calendar.period or 0)
    longest = max(int(y.count() - 1) // 2 * 2 + 1, _SHORTEST_LENGTH)
    if longest < (usual or _STAND_IN_LENGTH):
        return longest, "the series is too short for more; a longer download would be better"
    if usual is None:
        return _STAND_IN_LENGTH, "X-11 has no rule for this frequency, so choose it yourself"
    return AUTOMATIC, "the usual length, as the I/C ratio cannot be measured"


def _suggestions(y: "pd.Series[float]", plain: Estimate) -> Iterator[str]:
    """Suggest shocks to declare. ``plain`` is the estimate with none declared."""
    suspects, log = suspects_in(plain.data, plain.settings), plain.settings.log
    shifts = suspects["kind"] == "level shift"
    accepted: dict[str, Any] = {"log": log, "length": int(plain.lengths[0])}
    # Until more is known, setting an observation aside commits to less than moving the level.
    for key, found in (("outliers", suspects[~shifts]), ("level_shifts", suspects[shifts])):
        if found.empty:
            continue
        for date, kind, size, score in found[["date", "kind", "size", "score"]].to_numpy():
            what = "outlier or level shift" if kind == UNDECIDED else kind
            amount = f"{size:+.3g}{'%' if log else ''}"
            yield f"#   {name_for(date)}: {what} of {amount}, {_deviations(score)}"
        accepted[key] = [name_for(date) for date in found["date"]]
        yield f"# {key} = {as_toml(accepted[key])}"
    if len(suspects) and trend_of(estimate_with(y, accepted)).count() < trend_of(plain).count():
        yield "# fill = true  # without it, these shocks leave some dates with no trend"


def _deviations(score: float) -> str:
    """A series with no noise gives scores in the millions."""
    size = f"{abs(score):.1f}" if abs(score) < 100 else "over 100"
    return f"{size} standard deviations"


def _comment(text: str, *, whole: bool = False) -> list[str]:
    """No character of a series' name may end the comment, or be one that TOML forbids."""
    text = printable(text)
    return [f"# {line}" for line in ([text] if whole else wrap(text, _WIDTH))]
