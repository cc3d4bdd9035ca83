"""Write the files that later versions are tested against.

Run it from `tests`, with a release on PYTHONPATH: python -m released.make_files FOLDER
"""

import inspect
import json
import lzma
import pickle
import sys
from pathlib import Path

import pandas as pd
from released.results import answers, results

import mafilters as maf
from mafilters import design, view
from mafilters.cli import main


def public_callables():
    for module in (maf, design, view):
        for name in module.__all__:
            thing = getattr(module, name)
            if callable(thing) and thing not in (maf.DataWarning, design.DesignError):
                yield f"{module.__name__}.{name}", thing
            for member, method in vars(thing).items() if inspect.isclass(thing) else ():
                if not member.startswith("_") and inspect.isfunction(method):
                    yield f"{module.__name__}.{name}.{member}", method


def signatures():
    """For each public callable, the name, kind and default of each argument."""
    return {
        name: [
            [p.name, p.kind.name, None if p.default is p.empty else repr(p.default)]
            for p in inspect.signature(thing).parameters.values()
        ]
        for name, thing in public_callables()
    }


def jobs():
    return maf.load_data("us_monthly")["employment"]["2015":"2019"]


def objects():
    return {
        "average": maf.henderson(13),
        "set": maf.cholette(9),
        "fit": maf.smooth(jobs(), length=13, log=True, outliers=["2017-10"]),
        "replay": maf.replay(jobs(), method="ql", length=13),
    }


def smooth_to(target):
    source = target.with_name("input.csv")
    jobs().to_csv(source)
    assert main(["smooth", str(source), "--log", "-o", str(target)]) == 0
    source.unlink()


def store_results(folder):
    """Store results of many kinds, and beside them what the release itself says of each."""
    made = results()
    said = {name: answers(result) for name, result in made.items()}
    for name, content in {"results": made, "answers": said}.items():
        path = folder / f"{name}-pandas-{pd.__version__}.pickle.xz"
        path.write_bytes(lzma.compress(pickle.dumps(content)))


if __name__ == "__main__":
    folder = Path(sys.argv[1])
    folder.mkdir()
    rows = (f"{json.dumps(name)}: {json.dumps(found)}" for name, found in signatures().items())
    (folder / "signatures.json").write_text("{\n" + ",\n".join(rows) + "\n}\n")
    (folder / f"pandas-{pd.__version__}.pickle").write_bytes(pickle.dumps(objects()))
    store_results(folder)
    smooth_to(folder / "trend.csv")
    smooth_to(folder / "trend.xlsx")
