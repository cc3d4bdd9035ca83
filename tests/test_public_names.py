"""Every public name says what it takes and what it returns, and shows an example.

numpydoc checks the docstrings' form, with the checks chosen in pyproject.toml.
tests/book/test_lookup_pages.py checks that each name has its place in the API reference.
"""

import doctest
import inspect
import pkgutil
import re
import tomllib
from pathlib import Path
from typing import Any

import pytest
from numpydoc.docscrape import NumpyDocString
from numpydoc.validate import get_validation_checks, validate

import mafilters as maf
from mafilters import design, view

PROJECT = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text(encoding="utf-8"))
CHECKS = get_validation_checks(set(PROJECT["tool"]["numpydoc_validation"]["checks"]))
PUBLIC = [
    f"{module.__name__}.{name}"
    for module in (maf, design, view)
    for name in module.__all__
    if callable(getattr(module, name))
]
RESULTS = (maf.Adjustment, maf.Fit, maf.Releases, maf.Replay, maf.Tuning)


def members(name):
    """Yield the public methods and properties of a class, without those of another package."""
    thing = pkgutil.resolve_name(name)
    for member, value in inspect.getmembers(thing) if inspect.isclass(thing) else ():
        function = function_of(value)
        public = member == "__call__" or not member.startswith("_")
        if public and inspect.isfunction(function) and function.__module__.startswith("mafilters"):
            yield f"{name}.{member}"


def function_of(thing):
    """Look behind a property, a cached property, a class method and a decorator."""
    for attribute in ("fget", "func", "__func__"):
        thing = getattr(thing, attribute, thing)
    return inspect.unwrap(thing)


DOCUMENTED = {part for name in PUBLIC for part in (name, *members(name))}


def links(name, other):
    """Sphinx takes a name in See Also as it stands, or looks in the same class and module."""
    owner = name.rpartition(".")[0]
    scopes = [name, owner, owner.rpartition(".")[0]] if owner in PUBLIC else [name, owner]
    return not DOCUMENTED.isdisjoint([other, *(f"{scope}.{other}" for scope in scopes)])


def faults(name):
    thing = pkgutil.resolve_name(name)
    checks = set(CHECKS)
    if inspect.isclass(thing) and (thing in RESULTS or issubclass(thing, Exception)):
        checks.remove("PR01")  # only the package constructs these
    found = [f"{code}: {text}" for code, text in validate(name)["errors"] if code in checks]

    text = inspect.cleandoc(thing.__doc__ or "")
    found += [f"help() shows {role} raw" for role in re.findall(r":[\w:]+:(?=`)", text)]
    described = [" ".join(parameter.desc) for parameter in NumpyDocString(text)["Parameters"]]
    if len(set(described)) < len(described):
        found.append("two parameters have the same text")
    for names, _ in NumpyDocString(text)["See Also"]:
        found += [
            f"the site cannot link to {other}" for other, _ in names if not links(name, other)
        ]
    if not inspect.isclass(thing):
        returned = inspect.signature(function_of(thing)).return_annotation
        if returned in (inspect.Signature.empty, Any, "Any"):
            found.append("no real return type")
    return found


@pytest.mark.parametrize("name", PUBLIC)
def test_a_public_name_is_documented_and_typed(name):
    assert {part: found for part in (name, *members(name)) if (found := faults(part))} == {}


@pytest.mark.parametrize("name", PUBLIC)
def test_a_public_name_has_an_example_that_runs(name):
    examples = doctest.DocTestParser().get_examples(pkgutil.resolve_name(name).__doc__)
    assert any(not example.options.get(doctest.SKIP) for example in examples)


def test_the_checks_can_fail(monkeypatch):
    def careless(past, future, degree) -> Any:
        """Do as :cite:t:`Cholette1985` does.

        Parameters
        ----------
        past
            How many observations.
        future
            How many observations.

        See Also
        --------
        design.solve : This one is public.
        solve : And this one is in another module.
        """
        return past

    monkeypatch.setattr(maf, "careless", careless, raising=False)
    assert faults("mafilters.careless") == [
        "PR01: Parameters {'degree'} not documented",
        "RT01: No Returns section found",
        "help() shows :cite:t: raw",
        "two parameters have the same text",
        "the site cannot link to solve",
        "no real return type",
    ]
    found = {name.rpartition(".")[2] for name in members("mafilters.MovingAverage")}
    assert {"apply", "simple", "past"} <= found  # a method, a class method and a property


WITH_OPTIONS = [
    function
    for function in (getattr(maf, name) for name in maf.__all__)
    if inspect.isfunction(function)
    and not inspect.getfullargspec(inspect.unwrap(function)).varkw
    and inspect.getfullargspec(inspect.unwrap(function)).kwonlyargs
]


@pytest.mark.parametrize("function", WITH_OPTIONS, ids=lambda function: function.__name__)
def test_a_misspelt_option_suggests_the_right_one(function):
    option = inspect.getfullargspec(inspect.unwrap(function)).kwonlyargs[0]
    with pytest.raises(TypeError, match=f"did you mean '{option}'"):
        function(**{option + option[-1]: 1})
