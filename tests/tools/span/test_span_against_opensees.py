"""The reference is made in the test, by `benchmarks/opensees_span.py`."""

import pytest

from benchmarks.span import compared, curves_of, ours, unequal_span


@pytest.mark.study
def test_unequal_tendons_and_an_axle_off_centre():
    pytest.importorskip("openseespy.opensees")
    from benchmarks.opensees_span import solve

    span = unequal_span()
    for name, (mine, theirs) in compared(ours(span), solve(span, curves_of(span), 4)).items():
        print(f"{name}: {mine:.4g} against {theirs:.4g}, {mine / theirs - 1:+.2%}")
        assert mine == pytest.approx(theirs, rel=0.02), name
