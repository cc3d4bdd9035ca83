import numpy as np
import pytest
from formulas import close
from scipy.ndimage import correlate1d

import mafilters as maf
from mafilters.filters.convolve import slide


@pytest.mark.parametrize("order", "CF")
@pytest.mark.parametrize("width", [1, 16, 17, 300])
@pytest.mark.parametrize(("length", "count"), [(13, 1), (13, 5), (13, 32), (13, 41), (301, 20)])
def test_every_way_of_sliding_agrees_with_scipy(order, width, length, count):
    rng = np.random.default_rng(0)
    weights = rng.normal(size=length)
    values = np.asarray(rng.normal(size=(count + length - 1, width)), order=order)
    for rows in (values, values[::-1]):
        expected = correlate1d(rows, weights, axis=0)[length // 2 : -(length // 2)]
        close(slide(weights, rows), expected)


@pytest.mark.parametrize("length", [13, 151])
def test_no_product_is_large_enough_for_openblas_to_start_threads(monkeypatch, length):
    filters, matmul, sizes = maf.musgrave(length), np.matmul, []

    def recorded(matrix, values, out):
        sizes.append(matrix.size * values.shape[-1])
        return matmul(matrix, values, out=out)

    monkeypatch.setattr(np, "matmul", recorded)
    close(filters.apply(np.ones((240, 3000))), 1)
    assert max(sizes) <= 65536 * 4  # OpenBLAS's SMP_THRESHOLD_MIN * GEMM_MULTITHREAD_THRESHOLD
