"""``mafilters adjust``. ``test_recipes.py`` sets it beside the Census program."""

import io
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import mafilters as maf

DATES = pd.period_range("2010-01", periods=96, freq="M", name="date")
PATTERN = np.tile([9, 4, -2, -7, -3, 1, 6, 2, -4, -8, -1, 3], 8)


@pytest.fixture
def raw(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    noise = np.random.default_rng(1).normal(size=(96, 2))
    values = (100 + 0.2 * np.arange(96) + PATTERN)[:, None] + noise
    table = pd.DataFrame(values.round(3), DATES, ["north", "south"])
    table.iloc[:7, 1] = np.nan
    table.to_csv("raw.csv")
    return table


def table_of(out):
    return pd.read_csv(io.StringIO(out), index_col=0)


def test_a_fixed_pattern_is_taken_out(run, raw):
    pd.DataFrame({"date": 50 + PATTERN}, DATES).to_csv("plain.csv")
    for flags, expected in (([], 50), (["--table", "seasonal"], PATTERN)):
        status, out, _ = run("adjust", "plain.csv", "--mode", "additive", *flags)
        assert status == 0
        np.testing.assert_allclose(table_of(out).iloc[:, 0], expected, atol=1e-9)


@pytest.mark.parametrize(
    ("flags", "options", "table"),
    [
        ("", {}, "d11"),
        ("--table D8 --seasonal-filter 3x9", {"seasonal_filter": "3x9"}, "d8"),
        ("--table irregular --sigma-limits 1,2", {"sigma_limits": (1, 2)}, "d13"),
        (
            "--table trend --method lc --length 9 --ic 2",
            {"method": "lc", "length": 9, "ic": 2},
            "d12",
        ),
    ],
)
def test_the_flags_are_the_options(run, raw, flags, options, table):
    status, out, _ = run("adjust", "raw.csv", *flags.split())
    assert status == 0
    np.testing.assert_allclose(table_of(out), maf.adjust(raw, **options).tables[table], rtol=1e-12)


def test_the_summary_has_a_row_for_each_series(run, raw):
    out = run("adjust", "raw.csv", "--table", "summary")[1]
    assert out.startswith("series,mode,")
    pd.testing.assert_frame_equal(
        table_of(out), maf.adjust(raw).summary(), check_names=False, check_dtype=False
    )


@pytest.mark.parametrize("output", ["sa.csv", "sa.xlsx", "sa.csv --output-decimal ,"])
def test_the_other_commands_read_the_result_as_it_is(run, raw, output):
    file = output.split()[0]
    assert "'mafilters adjust'" in run("smooth", "raw.csv")[2]
    assert run("adjust", "raw.csv", "-o", *output.split())[:2] == (0, "")
    status, _, err = run("smooth", file)
    assert (status, "warning" in err) == (0, False)
    Path("spec.toml").write_text("format = 1")
    assert run("release", "spec.toml", file, "--into", "releases")[0] == 0
    data = maf.SavedRelease("releases/2017-12").data
    pd.testing.assert_frame_equal(data, maf.adjust(raw).adjusted, rtol=1e-12)


def test_each_series_gets_its_own_warning_or_failure(run, raw):
    noise = np.random.default_rng(2).normal(100, size=(96, 7))
    noisy = {f"noise{at}": column for at, column in enumerate(noise.T)}
    north = raw["north"]
    faulty = {
        "zero": north.mask(DATES == "2012-03", 0),
        "gap": north.mask(DATES == "2012-03"),
        "short": north[-30:],
        "word": north.astype(object).mask(DATES == "2012-03", "oops"),
        "empty": np.nan,
    }
    raw.assign(**noisy, **faulty).to_csv("many.csv")
    status, out, err = run("adjust", "many.csv")
    assert status == 1
    assert list(table_of(out)) == ["north", "south", *noisy]
    np.testing.assert_allclose(table_of(out)[list(raw)], maf.adjust(raw).adjusted, rtol=1e-12)
    lines = err.splitlines()
    for name in noisy:
        (at,) = (at for at, line in enumerate(lines) if line.startswith(f"{name}: "))
        assert lines[at + 1].startswith(f"  warning: no steady seasonality was found in `{name}` ")
    failures = [line for line in lines if line.startswith("mafilters: ")]
    assert len(failures) == len(faulty)
    assert all(f"`{name}`" in line for name, line in zip(faulty, failures, strict=True))
    assert "--mode 'additive'" in failures[0]


@pytest.mark.parametrize(
    "flags",
    [
        *("--mode log", "--seasonal-filter 3x7", "--sigma-limits 2", "--sigma-limits a,b"),
        *("--method blend", "--length 12", "--table d99", "-o raw.csv", "--priors absent.csv"),
    ],
)
def test_a_mistake_in_the_flags_is_one_error(run, raw, flags):
    status, out, err = run("adjust", "raw.csv", *flags.split())
    assert (status, out, len(err.splitlines())) == (1, "", 1)


def test_priors_go_to_the_series_of_their_name(run, raw):
    factors = pd.DataFrame({"south": 2.0, "north": 4.0}, DATES)
    plain = table_of(run("adjust", "raw.csv")[1])

    def ratios(priors):
        priors.to_csv("priors.csv")
        status, out, err = run("adjust", "raw.csv", "--priors", "priors.csv")
        return status, (plain / table_of(out)).iloc[-1].dropna().round(9).to_dict(), err

    assert ratios(factors)[:2] == (0, {"north": 4, "south": 2})
    assert ratios(factors["south"].rename("calendar"))[:2] == (0, {"north": 2, "south": 2})
    status, found, err = ratios(factors["south"])
    assert (status, found) == (1, {"south": 2})
    assert "--priors has no series for `north`" in err
    assert (
        "is the input" in run("adjust", "raw.csv", "--priors", "priors.csv", "-o", "priors.csv")[2]
    )
    assert "two series for `south`" in run("adjust", "raw.csv", "--priors", *["priors.csv"] * 2)[2]
