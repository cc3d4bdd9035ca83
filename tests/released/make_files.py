"""Write the files that later versions are tested against. It uses public names only.

Run it from `tests`, with a release on PYTHONPATH: python -m released.make_files FOLDER
"""

import argparse
import contextlib
import inspect
import json
import lzma
import pickle
import shutil
import sys
import tempfile
from pathlib import Path
from unittest import mock

import numpy as np
import pandas as pd
from released.results import answers, arima_results, results

import mafilters as maf
from mafilters import design, view
from mafilters.cli import main

SHOCKS = ["--outliers", "2016-05", "--level-shifts", "2017-03"]
# Each stored table: the download that `mafilters smooth` read, and the flags that it was given.
TABLES = {
    "trend.csv": ("jobs", ["--log"]),
    "trend.xlsx": ("jobs", ["--log"]),
    "shocks.csv": ("panel", [*SHOCKS, "--length", "9", "--level", "0.8"]),
    "filled.xlsx": ("panel", ["--fill", "--breaks", "2016-07", "--method", "cholette"]),
    "robust.csv": ("panel", ["--robust", "--log", "--series", "spiked"]),
    "wide.csv": ("panel", ["--wide", "--fill", *SHOCKS, "--output-decimal", ","]),
    "wide.xlsx": ("panel", ["--wide", "--robust", "--method", "lc"]),
}

SPECIFICATION = """format = 1
title = "Consumption"
level = 0.9

[defaults]
length = 5
log = true

[series.consumo_familias]
level_shifts = ["2015Q2"]

[series.consumo_governo]
start = "2006Q1"
outliers = ["2012Q4"]

[series.consumo]
sum_of = { consumo_familias = 0.75, consumo_governo = 0.25 }
"""
# Each release is of the accounts as first published for a quarter. The last changes a setting too.
QUARTERS = ["2018Q3", "2018Q4", "2019Q1", "2019Q2"]


def public_things():
    for module in (maf, design, view):
        for name in module.__all__:
            yield f"{module.__name__}.{name}", getattr(module, name)


def members(thing):
    """Return the public methods, properties and fields that mafilters gives to a class."""
    if not inspect.isclass(thing):
        return []
    ours = [base for base in thing.__mro__ if base.__module__.startswith("mafilters")]
    names = {name for base in ours for name in [*vars(base), *inspect.get_annotations(base)]}
    return sorted(name for name in names if not name.startswith("_"))


def public_names():
    """For each name in an ``__all__``, its members; and the attributes of some objects."""
    names = {name: members(thing) for name, thing in public_things()}
    for name, made in objects().items():
        names[name] = [attribute for attribute in dir(made) if not attribute.startswith("_")]
    return names


def public_callables():
    for name, thing in public_things():
        if callable(thing) and thing not in (maf.DataWarning, design.DesignError):
            yield name, thing
        for member in members(thing):
            if inspect.isroutine(method := getattr(thing, member, None)) and callable(method):
                yield f"{name}.{member}", method


def signatures():
    """For each public callable, the name, kind and default of each argument."""
    return {
        name: [
            [p.name, p.kind.name, None if p.default is p.empty else repr(p.default)]
            for p in inspect.signature(thing).parameters.values()
        ]
        for name, thing in public_callables()
    }


def flags():
    """For each flag or positional argument of each command, what it takes and its default."""
    stop = {"autospec": True, "side_effect": SystemExit}
    with (
        mock.patch.object(argparse.ArgumentParser, "parse_known_args", **stop) as parse,
        contextlib.suppress(SystemExit),
    ):
        main([])
    parser = parse.call_args.args[0]
    (commands,) = (action.choices for action in parser._actions if not action.option_strings)
    found = {}
    for command, subparser in {"mafilters": parser, **commands}.items():
        positional = [action for action in subparser._actions if not action.option_strings]
        for action in subparser._actions:
            if action.choices is commands:
                continue
            for flag in action.option_strings or [f"argument {positional.index(action) + 1}"]:
                found[f"{command} {flag}"] = {
                    "values": action.nargs,
                    "repeats": isinstance(action, argparse._AppendAction),
                    "required": action.required,
                    "default": repr(action.default),
                    "choices": action.choices and list(action.choices),
                }
    return found


def jobs():
    return maf.load_data("us_monthly")["employment"]["2015":"2019"]


def panel():
    """Return one series with a short gap and a long one, and a shorter one with an extreme."""
    gappy = jobs().copy()
    gappy.iloc[[9, *range(34, 42)]] = np.nan
    spiked = jobs()[3:-2].copy()
    spiked["2018-02"] *= 1.02
    return pd.DataFrame({"gappy": gappy, "spiked": spiked})


def objects():
    return {
        "average": maf.henderson(13),
        "set": maf.cholette(9),
        "fit": maf.smooth(jobs(), length=13, log=True, outliers=["2017-10"]),
        "replay": maf.replay(jobs(), method="ql", length=13),
    }


def smooth_to(target):
    download, options = TABLES[target.name]
    source = target.with_name("input.csv")
    {"jobs": jobs, "panel": panel}[download]().to_csv(source)
    assert main(["smooth", str(source), *options, "-o", str(target)]) == 0
    source.unlink()


def consumption(quarter):
    vintages = maf.load_data("brazil_vintages").filter(like="consumo")
    first_release = vintages.xs(quarter, level="date").index[0]
    parts = vintages.loc[first_release].loc["2004":]
    total = 0.75 * parts["consumo_familias"] + 0.25 * parts["consumo_governo"]
    return parts.assign(consumo=total.round(3))


def release_chain(folder):
    """Make a release for each quarter, in ``folder / "releases"``, and return the last."""
    specification = folder / "consumption.toml"
    for quarter in QUARTERS:
        further = "method = 'lc'\n" if quarter == QUARTERS[-1] else ""
        specification.write_text(SPECIFICATION + further, newline="\n")
        saved = maf.release(specification, consumption(quarter), into=folder / "releases")
    return saved


def store_json(path, content):
    rows = (f"{json.dumps(name)}: {json.dumps(found)}" for name, found in content.items())
    path.write_text("{\n" + ",\n".join(rows) + "\n}\n")


def store_pickle(folder, name, content):
    path = folder / f"{name}-pandas-{pd.__version__}.pickle.xz"
    path.write_bytes(lzma.compress(pickle.dumps(content)))


def store_results(folder, prefix, made):
    """Store results, and beside them what the release itself says of each."""
    store_pickle(folder, f"{prefix}answers", {name: answers(one) for name, one in made.items()})
    store_pickle(folder, f"{prefix}results", made)


def store_chain(folder):
    """The folders are packed, as their reports are large and much alike."""
    with tempfile.TemporaryDirectory() as scratch, contextlib.chdir(scratch):
        saved = release_chain(Path())  # so the pickle holds a relative path
        store_pickle(folder, "saved-release", saved)
        shutil.make_archive(str(folder / "releases"), "xztar", base_dir="releases")


if __name__ == "__main__":
    folder = Path(sys.argv[1]).resolve()
    folder.mkdir()
    store_json(folder / "signatures.json", signatures())
    store_json(folder / "names.json", public_names())
    store_json(folder / "flags.json", flags())
    (folder / f"pandas-{pd.__version__}.pickle").write_bytes(pickle.dumps(objects()))
    store_results(folder, "", results())
    store_results(folder, "arima-", arima_results())
    store_chain(folder)
    for name in TABLES:
        smooth_to(folder / name)
