import numpy as np
import pandas as pd
import pytest

import mafilters as maf


class Office:
    """A specification and a folder of releases."""

    def __init__(self, folder):
        self.spec = folder / "spec.toml"
        self.into = folder / "releases"

    def specify(self, text=""):
        self.spec.write_text(f"format = 1\n{text}", encoding="utf-8")

    def release(self, data, text=None, **options):
        if text is not None:
            self.specify(text)
        return maf.release(self.spec, data, into=self.into, **options)

    def refusal(self, data, text):
        with pytest.raises(ValueError) as caught:
            self.release(data, text)
        return str(caught.value).replace(str(self.spec), "spec.toml")

    def files(self):
        """Return all that a user sees in the folder."""
        paths = [path for path in self.into.glob("[!.]*/**/*") if path.is_file()]
        return {path.relative_to(self.into).as_posix(): path.read_bytes() for path in paths}


@pytest.fixture
def office(tmp_path):
    made = Office(tmp_path)
    made.specify("[defaults]\nlength = 13")
    return made


@pytest.fixture
def shops():
    """Two monthly series, 2015 to 2020."""
    noise = np.random.default_rng(3).normal(size=(72, 2))
    values = 100 + 0.3 * np.arange(72)[:, None] + noise
    return pd.DataFrame(values, pd.period_range("2015-01", periods=72, freq="M"), ["Food", "Fuel"])


@pytest.fixture(scope="session")
def vintages():
    return maf.load_data("brazil_vintages")
