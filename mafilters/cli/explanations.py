"""What ``--help`` says about the methods and their own options."""

import argparse

from mafilters.smoothing.catalogue import METHODS, OPTION_MEANINGS

# Only a replay can look ahead. The flag stays, so that its refusal can say so.
_NOT_OFFERED = {"final"}


def explained(option: str, methods: list[str]) -> str:
    if option in _NOT_OFFERED:
        return argparse.SUPPRESS
    meaning = OPTION_MEANINGS.get(option, "see the method's chapter")
    return f"{meaning} [for {', '.join(methods)}]"


def methods_explained() -> str:
    adaptive = [name for name, method in METHODS.items() if method.adaptive]
    fixed = [name for name in METHODS if name not in adaptive]
    return (
        f"\n{_listed(fixed)}\nThe weights of the others depend on the data, so 'weights' cannot "
        f"print them:\n{_listed(adaptive)}\nThe handbook's page 'All the methods' compares them"
    )


def _listed(names: list[str]) -> str:
    described = []
    for name in names:
        spelt_out = f"{METHODS[name].full_name}: " if METHODS[name].full_name else ""
        described.append(f"{name} ({spelt_out}{METHODS[name].summary})")
    return "\n".join(f"* {line}" for line in described)
