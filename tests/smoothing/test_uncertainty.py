import numpy as np
import pytest
from formulas import close
from scipy import stats

import mafilters as maf

pytestmark = pytest.mark.filterwarnings("ignore::mafilters.DataWarning")


@pytest.mark.parametrize("options", [{"method": "ql", "length": 13}, {"method": "suma"}])
def test_intervals_cover_a_line_at_their_level_at_every_date(options):
    truth = 0.2 * np.arange(70.0)[:, None]
    y = truth + np.random.default_rng(0).normal(size=(70, 4000))
    y += (options["method"] == "suma") * (np.arange(70)[:, None] % 12 - 5.5)
    y[66] = np.nan
    lower, upper = maf.smooth(y, **options).confidence_interval(level=0.9)
    close(((lower < truth) & (truth < upper)).mean(axis=1), 0.9, 0.02)


@pytest.mark.parametrize("method", ["musgrave", "local-lc"])
def test_the_revision_band_covers_the_final_estimate(method):
    y = maf.simulate(2000, years=15, amplitude=0, seed=7)
    lower, upper = maf.smooth(y[:-6], method=method, length=13).revision_band(level=0.9)
    final = maf.smooth(y, length=13).trend[:-6]
    assert lower[:-6].isna().all().all()
    shares = ((lower < final) & (final < upper))[-6:].mean(axis=1)
    assert shares.between(0.885, 0.94).all()  # the tails allow for more than normal noise


def test_an_adaptive_interval_follows_the_filter_used(sales):
    fit = maf.smooth(sales, method="local-lc", length=13)
    width = fit.confidence_interval()[1] - fit.trend
    ratio = fit.filters[0].variance_ratio / fit.filters[6].variance_ratio
    close(width.iloc[-1] / width.iloc[30], ratio**0.5)


def test_too_short_a_past_gives_no_band(sales):
    assert maf.smooth(sales[:11], length=5).revision_band()[0].isna().all()
    with pytest.raises(ValueError, match="level=95"):
        maf.smooth(sales).confidence_interval(level=95)


def final_by_the_formulas(y, weights, count):
    """Return the centre and scale of a weighted sum that ends ``count`` rows after the series."""
    rates = np.array([1, 0.5, 0.2, 0.06, 0.01])

    def running(values, rate):
        return np.array(
            [np.average(values[: n + 1], weights=(1 - rate) ** np.arange(n, -1, -1.0))
             for n in range(len(values))]
        )  # fmt: skip

    changes = np.diff(y)
    means = np.column_stack([running(changes, rate) for rate in rates])
    surprises = changes[1:] - means[:-1, -1]
    long_run = [1.48 * np.median(np.abs(surprises[: n + 1])) for n in range(len(surprises))]
    spread = np.sqrt(0.6 * running(surprises**2, 0.35) + 0.4 * np.square(long_run))
    kept = 0.995 ** np.arange(len(spread))[::-1]
    roots = np.sqrt(kept) / spread
    ridge = np.diag(np.sqrt(0.15 * rates / (2 - rates))[:-1])
    x = np.vstack([(means[:-1, :-1] - means[:-1, -1:]) * roots[:, None], ridge])
    b, squares = np.linalg.lstsq(x, np.append(surprises * roots, np.zeros(4)), rcond=None)[:2]
    scale = 0.82 * spread[-1] * np.sqrt(squares.item() / (kept.sum() - 4))

    def final(errors):
        state, levels = means[-1], list(y)
        for error in errors:
            change = state[-1] + b @ (state[:-1] - state[-1]) + error
            state = state + rates * (change - state)
            levels.append(levels[-1] + change)
        return weights @ levels[-len(weights) :]

    centre = final(np.zeros(count))
    effects = np.array([final(one) - centre for one in np.eye(count)])
    return centre, scale * np.sqrt(effects @ effects + 10 / kept.sum() * effects.sum() ** 2)


@pytest.mark.parametrize("age", [0, 2, 5])
def test_the_band_the_change_and_the_probability_follow_the_formulas(sales, age):
    y, w, student = sales.to_numpy()[-60:], maf.henderson(13).weights, stats.t(4)
    fit, row = maf.smooth(y, length=13), -1 - age

    def bounds(weights, published):
        centre, scale = final_by_the_formulas(y, weights, 6 - age)
        low, high = centre + scale * student.ppf([0.1, 0.9])
        return min(low, published), max(high, published)

    close(np.array(fit.revision_band(level=0.8))[:, row], bounds(w, fit.trend[row]), 1e-8)
    for over in (1, 3, 12):
        of_change = np.pad(w, (over, 0)) - np.pad(w, (0, over))
        published = fit.trend[row] - fit.trend[row - over]
        found = np.array(fit.change_band(over, level=0.8))[:, row]
        close(found, bounds(of_change, published), 1e-8)
    centre, scale = final_by_the_formulas(y, -np.diff(w, prepend=0, append=0), 6 - age)
    close(fit.probability_rising()[row], np.clip(student.cdf(centre / scale), 1e-4, 0.9999), 1e-8)


@pytest.mark.parametrize("options", [{}, {"log": True}, {"level_shifts": [-3]}], ids=str)
def test_the_band_of_a_change_and_the_probability_never_contradict_each_other(options):
    y = 100 + maf.simulate(300, years=6, amplitude=0.3, seed=3)
    options = {key: y.index[value] if key != "log" else value for key, value in options.items()}
    fit = maf.smooth(y, length=13, **options)
    rising, change = fit.probability_rising(), fit.change()
    for level in (0.5, 0.95):
        lower, upper = fit.change_band(level=level)
        assert ((lower > 0) == ((rising > (1 + level) / 2) & (change > 0))).all().all()
        assert ((upper < 0) == ((rising < (1 - level) / 2) & (change < 0))).all().all()
        assert 0.1 < (lower[-6:] > 0).mean().mean() < 0.95


@pytest.mark.parametrize(("factor", "shift"), [(1e-12, 0), (1e12, 0), (1, 1e5), (-1, 0)])
def test_the_units_do_not_matter(sales, factor, shift):
    plain, other = (maf.smooth(y, length=13) for y in (sales, factor * sales + shift))
    bounds = np.sort((np.array(other.revision_band())[:, -6:] - shift) / factor, axis=0)
    close(bounds, np.array(plain.revision_band())[:, -6:], 1e-6)
