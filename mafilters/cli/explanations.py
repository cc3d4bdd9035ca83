"""What ``--help`` says about the methods and their own options."""

import argparse
import inspect

from mafilters.smoothing.catalogue import METHODS

# Only a replay can look ahead. The flag stays, so that its refusal can say so.
_NOT_OFFERED = {"final"}

_ACRONYMS = {
    "lc": "linear-constant",
    "ql": "quadratic-linear",
    "cq": "cubic-quadratic",
    "daf": "direct asymmetric filter",
    "suma": "seasonal unbiased moving average",
    "rkhs": "reproducing kernel Hilbert space",
}

MEANINGS = {
    "bandwidth": "how far the kernel is stretched, in periods, for every end filter; by default "
    "each gets its best",
    "criterion": (
        "what each bandwidth minimises: revision (the default), accuracy, smoothness or timeliness"
    ),
    "degree": "the degree of the polynomials to preserve; by default 1 for fst, 2 for suma and "
    "rkhs, and 3 for the others",
    "end_degree": "the degree of the polynomials that the end filters preserve; by default 1",
    "fidelity": "the priority of letting little noise through, from 0 (the default) to 1",
    "ic": (
        "the I/C ratio that the end filters assume: the irregular's mean change over the trend's, "
        "from 0 (a straight line) to inf (a flat trend), or 'measured' for the series' own; by "
        "default X-11's for the length, such as 3.5 for 13 terms"
    ),
    "kernel": (
        "the shape of the weights in the local fit, such as henderson, biweight, triangular or "
        "uniform; by default henderson, or biweight for rkhs"
    ),
    "max_ic": "a cap on the I/C ratio that is estimated at each date, or 'none'; by default 12",
    "nearest": "give every end filter the full length, by reaching further into the past",
    "order": "the order of the differences that measure smoothness; by default 3",
    "parabola": "put the last estimates on one fitted parabola",
    "passband": (
        "the frequencies at which delay counts, in radians: the top, such as pi/6, or LOW,HIGH; "
        "by default cycles of a year or more"
    ),
    "past": "how many of the newest changes the end estimates read; by default the length less "
    "one (at least 12) for blend, and twice the length less two for fitted",
    "seasonal": "also cancel seasonality, for data that are not adjusted",
    "seasonal_degree": "0 cancels a fixed seasonal pattern (the default), 1 a growing one",
    "shrinkage": "how strongly the fitted ends are held to Musgrave's, in observations; by "
    "default 100",
    "slope_degree": "the degree of the local fit that gives the slope or curvature; by default 2",
    "smoothness": "the priority of a smooth trend; by default what the others leave of one",
    "span": "fit the model on this many of the newest observations; by default 12 years",
    "timeliness": "the priority of a small delay, such as 3 for lc; by default 0, but for fst 0.99 "
    "of what fidelity leaves of one",
}


def explained(option: str, methods: list[str]) -> str:
    if option in _NOT_OFFERED:
        return argparse.SUPPRESS
    meaning = MEANINGS.get(option, "see the method's chapter")
    return f"{meaning} [for {', '.join(methods)}]"


def methods_explained() -> str:
    # A class builds a method that adapts to the data; a function builds fixed weights.
    adaptive = [name for name, method in METHODS.items() if inspect.isclass(method.build)]
    fixed = [name for name in METHODS if name not in adaptive]
    return (
        f"\n{_listed(fixed)}\nThe weights of the others depend on the data, so 'weights' cannot "
        f"print them:\n{_listed(adaptive)}\nThe handbook's page 'All the methods' compares them"
    )


def _listed(names: list[str]) -> str:
    described = []
    for name in names:
        spelt_out = f"{_ACRONYMS[name]}: " if name in _ACRONYMS else ""
        described.append(f"{name} ({spelt_out}{METHODS[name].summary})")
    return "\n".join(f"* {line}" for line in described)
