"""What is random in a tendon, and the seeded samples of it.

JCSS is the Probabilistic Model Code of the Joint Committee on Structural Safety, part 3.04.
"""

import math

import numpy as np

from tendonfem.analyses.tendon.axial.kernels import MaterialDraws

STRENGTH_COV = 0.025  # JCSS; common to a tendon's strands
FORCE_COV, MEASURED_FORCE_COV = 0.09, 0.06  # the ends of JCSS's range in the long term
ULTIMATE_STRAIN_MEAN, ULTIMATE_STRAIN_COV = 0.05, 0.07  # JCSS: a standard deviation of 0.0035
RUPTURE_FACTOR_COV = 0.2  # the 30 tests on pitted strands, over the law
GROWTH_COV = 0.3  # assumed: each strand's pit growth over the mean growth


def nominal(strands: int, ultimate_strain: float) -> MaterialDraws:
    """One sample without scatter."""
    ones = np.ones((1, strands))
    return MaterialDraws(np.ones(1), np.ones(1), ultimate_strain * ones, ones, ones)


def draw(
    strands: int,
    samples: int,
    seed: int,
    ultimate_strain: float = ULTIMATE_STRAIN_MEAN,
    ultimate_strain_cov: float = ULTIMATE_STRAIN_COV,
    force_cov: float = FORCE_COV,
) -> MaterialDraws:
    """Tendons with as many strands get the same draws, so that luck does not tell them apart."""
    streams = np.random.default_rng(seed).spawn(5)
    shape = (samples, strands)
    return MaterialDraws(
        strength=streams[0].normal(1, STRENGTH_COV, samples),
        force=streams[1].normal(1, force_cov, samples),
        ultimate_strain=ultimate_strain * streams[2].normal(1, ultimate_strain_cov, shape),
        rupture_factor=_lognormal(streams[3], RUPTURE_FACTOR_COV, shape),
        growth=_lognormal(streams[4], GROWTH_COV, shape),
    )


def _lognormal(stream: np.random.Generator, cov: float, shape: tuple[int, int]) -> np.ndarray:
    """With a mean of 1."""
    sigma = math.sqrt(math.log1p(cov**2))
    return stream.lognormal(-(sigma**2) / 2, sigma, shape)
