"""What was read: how to choose among its series, and how to join those of several sheets."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from difflib import get_close_matches

import numpy as np
import pandas as pd

from mafilters._messages import InputError, Message, Option
from mafilters.office.files.cells.limits import check_cells
from mafilters.office.files.options import give
from mafilters.office.files.table.periods import regular_index

_SHOWN = 12


@dataclass(frozen=True)
class Reading:
    """Every series of a file. One that could not be read is empty, and has its reason here."""

    table: pd.DataFrame
    faults: dict[str, Message]
    aliases: dict[str, Sequence[str]]  # the other headings and labels of each series
    account: list[Message]  # what was understood and what was left out, a line for each sheet
    warnings: list[Message]


def distinct_names(names: Sequence[str]) -> list[str]:
    """Number the names that come again: x, x (2)."""
    seen: Counter[str] = Counter()
    taken, result = set(names), []
    for name in names:
        seen[name] += 1
        while seen[name] > 1 and f"{name} ({seen[name]})" in taken:
            seen[name] += 1
        result.append(name if seen[name] == 1 else f"{name} ({seen[name]})")
    return result


def chosen(reading: Reading, wanted: list[str]) -> Reading:
    names = list(dict.fromkeys(_one_series(reading, name) for name in wanted))
    faults = {name: reading.faults[name] for name in names if name in reading.faults}
    return replace(reading, table=reading.table[names], faults=faults)


def _one_series(reading: Reading, wanted: str) -> str:
    """Find a series by its name, by another label such as its ID, or by a part of its name."""
    if wanted in reading.aliases:
        return wanted
    folded, names = wanted.lower(), list(reading.aliases)
    fitting = (
        [name for name in names if name.lower() == folded]
        or [name for name in names if folded in map(str.lower, reading.aliases[name])]
        or [name for name in names if folded in name.lower()]
        or [name for name in names if folded in "\n".join(reading.aliases[name]).lower()]
    )
    if len(fitting) == 1:
        return fitting[0]
    problem = f"fits {len(fitting)} series" if fitting else "is not in the file"
    offered = fitting or get_close_matches(wanted, names) or names
    more = f" ({len(offered) - _SHOWN} more are not shown)" if len(offered) > _SHOWN else ""
    offers = give(*({"series": name} for name in offered[:_SHOWN]))
    raise InputError(Option("series", wanted), f" {problem}{more}", hint=offers)


def joined(readings: dict[str, Reading]) -> Reading:
    """Set the series of several sheets side by side. If names clash, each gains its sheet's."""
    tables = [reading.table for reading in readings.values()]
    if len({table.index.dtype for table in tables}) > 1:
        offers = give(*({"sheet": sheet} for sheet in readings))
        raise InputError("the sheets differ in frequency", hint=offers)
    index = regular_index(pd.PeriodIndex(tables[0].index.append([t.index for t in tables[1:]])))
    owners = [(sheet, name) for sheet, reading in readings.items() for name in reading.aliases]
    check_cells(len(index) * len(owners))
    clash = len({name for _, name in owners}) < len(owners)
    names = distinct_names([f"{sheet}, {name}" if clash else name for sheet, name in owners])

    faults, aliases = {}, {}
    for new, (sheet, old) in zip(names, owners, strict=True):
        aliases[new] = readings[sheet].aliases[old]
        if old in readings[sheet].faults:
            faults[new] = readings[sheet].faults[old]
    values = np.hstack([table.reindex(index).to_numpy() for table in tables])
    account = [line for reading in readings.values() for line in reading.account]
    warnings = [warning for reading in readings.values() for warning in reading.warnings]
    return Reading(pd.DataFrame(values, index, names), faults, aliases, account, warnings)
