"""Latin hypercube samples of the materials, and the design value of the capacities."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import optimize, special, stats
from scipy.stats import qmc

from tendonfem.materials import pitted_strand as scps
from tendonfem.tools.girder.case import Girder, Sampling


@dataclass(frozen=True)
class GirderDraws:
    """Sampled material values: a row for each sample and, for strands, a column for each strand."""

    concrete_strengths: np.ndarray  # one column a layer
    strand_steel: scps.StrandSteel
    prestress: np.ndarray
    bar_yield_factor: np.ndarray
    bar_strain_factor: np.ndarray
    # Standard normal scores, which each scenario scales to its pits; None at mean values.
    strand_pit_scores: np.ndarray | None = None
    bar_pit_scores: np.ndarray | None = None  # one column a row of bars


def lognormal_factor(scores: np.ndarray, scatter: float) -> np.ndarray:
    """A lognormal of mean 1 and standard deviation `scatter`, from standard normal `scores`."""
    variance = math.log1p(scatter**2)
    return np.exp(math.sqrt(variance) * scores - variance / 2)


def mean_values(girder: Girder) -> GirderDraws:
    strands = girder.strands
    per_strand = np.ones((1, sum(row.count for row in strands.rows)))
    return GirderDraws(
        concrete_strengths=np.array([[layer.strength for layer in girder.layers]]),
        strand_steel=scps.StrandSteel(
            strands.modulus,
            strands.ultimate_stress * per_strand,
            strands.ultimate_strain * per_strand,
        ),
        prestress=strands.prestress * per_strand,
        bar_yield_factor=np.ones((1, 1)),
        bar_strain_factor=np.ones((1, 1)),
    )


def draw_samples(girder: Girder) -> GirderDraws:
    """Common random numbers: all scenarios share these, so only their corrosion differs."""
    sampling, strands, mean = girder.sampling, girder.strands, mean_values(girder)
    # Layers of equal strength are one pour.
    pours, pour_of_layer = np.unique(mean.concrete_strengths[0], return_inverse=True)
    per_strand = mean.prestress.size if sampling.strands == "independent" else 1
    bar_rows = len(girder.bars.rows) if girder.bars else 0
    widths = [len(pours), per_strand, per_strand, per_strand, per_strand, 1, 1, bar_rows]
    cube = qmc.LatinHypercube(sum(widths), seed=sampling.seed).random(sampling.samples)
    concrete, strength, strain, prestress, pits, bar_yield, bar_strain, bar_pits = np.split(
        special.ndtri(cube), np.cumsum(widths)[:-1], axis=1
    )
    strength = mean.strand_steel.ultimate_stress * (1 + sampling.strand_strength_scatter * strength)
    strain = mean.strand_steel.ultimate_strain * (1 + sampling.strand_strain_scatter * strain)
    uniform = math.sqrt(12) * (special.ndtr(prestress) - 0.5)
    concrete_factors = lognormal_factor(concrete, sampling.concrete_scatter)
    return GirderDraws(
        concrete_strengths=(pours * concrete_factors)[:, pour_of_layer],
        # The far tails of a normal variable would leave the range in which the law exists.
        strand_steel=scps.StrandSteel(
            strands.modulus,
            np.clip(strength, 0.1 * strands.ultimate_stress, scps.strongest_steel(strands.modulus)),
            np.maximum(strain, min(1.01 * scps.YIELD_STRAIN, strands.ultimate_strain)),
        ),
        prestress=mean.prestress * (1 + sampling.prestress_scatter * uniform),
        bar_yield_factor=lognormal_factor(bar_yield, sampling.bar_yield_scatter),
        bar_strain_factor=lognormal_factor(bar_strain, sampling.bar_strain_scatter),
        strand_pit_scores=pits,
        bar_pit_scores=bar_pits,
    )


def design_fractile(sampling: Sampling) -> float:
    """Φ(−α·β), with the sensitivity factor α and the reliability index β."""
    return float(special.ndtr(-sampling.sensitivity_factor * sampling.reliability_index))


def extreme_value_fractile(values: np.ndarray, probability: float) -> float:
    """A fractile of the generalised extreme value distribution with the same three L-moments.

    This is Hosking, Wallis and Wood's estimator, which unlike maximum likelihood exists for any
    sample. From the probability-weighted moments b1 and b2 about the mean, the L-scale is
    λ2 = 2·b1 and the L-skewness τ3 = 3·(b2 / b1 − 1). The shape k and the scale α then solve

        τ3 = 2·(1 − 3^−k) / (1 − 2^−k) − 3,   λ2 = α·(1 − 2^−k)·Γ(1 + k) / k.
    """
    ordered, count = np.sort(values), len(values)
    mean = float(ordered.mean())
    if np.ptp(ordered) <= 1e-9 * abs(mean):
        return mean
    rank, centred = np.arange(count), ordered - mean
    b1 = np.mean(centred * rank / (count - 1))
    b2 = np.mean(centred * rank * (rank - 1) / ((count - 1) * (count - 2)))
    l_scale, l_skewness = 2 * b1, np.clip(3 * (b2 / b1 - 1), -0.95, 0.95)

    def decay(shape: float, base: float) -> float:
        """(1 - base ** -shape) / shape, which stays finite at zero shape."""
        return math.log(base) * special.exprel(-shape * math.log(base))

    shape = optimize.brentq(lambda k: 2 * decay(k, 3) / decay(k, 2) - 3 - l_skewness, -0.99, 10)
    scale = l_scale / (decay(shape, 2) * special.gamma(1 + shape))
    fitted = stats.genextreme(shape, scale=scale)
    return float(mean + fitted.ppf(probability) - fitted.mean())


Draws = GirderDraws  # its released name
