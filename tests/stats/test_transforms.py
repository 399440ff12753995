import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hydromon.stats.transforms import TRANSFORMS, estimate_transform

FLOWS = st.lists(st.just(0.0) | st.floats(0.001, 400_000), min_size=1, max_size=40).map(np.array)


@given(FLOWS, st.sampled_from(TRANSFORMS))
def test_the_inverse_undoes_the_transform(values, name):
    transform = estimate_transform(values, name)
    restored = transform.inverse(transform.forward(values))
    np.testing.assert_allclose(restored, values, rtol=1e-6, atol=1e-9)


def test_a_logarithm_is_shifted_only_for_zeros():
    assert estimate_transform(np.array([1.0, np.nan, 3.0]), "log").shift == 0
    assert estimate_transform(np.array([0.0, np.nan, 3.0]), "log").shift > 0


@pytest.mark.parametrize("name", ["auto", "log"])
def test_nothing_unseen_breaks_it(name):
    transform = estimate_transform(np.array([1.0, 3.0]), name)
    assert np.isfinite(transform.forward(np.zeros(1))).all()
    assert transform.inverse(np.array([-1e6, 1e6])) == pytest.approx([0, 30])


@pytest.mark.parametrize("power", [0.25, 0.5, 1.0])
def test_boxcox_recovers_the_power(power):
    rng = np.random.default_rng(0)
    normal = 10 + 4 * np.sin(2 * np.pi * np.arange(2400) / 12) + rng.normal(size=2400)
    assert estimate_transform(normal ** (1 / power), "boxcox").power == pytest.approx(
        power, abs=0.1
    )
