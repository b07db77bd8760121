"""Decide which measured peaks are a tendon's bending modes, and of which orders.

Each assignment of orders is weighed by its Bayes factor B against the null hypothesis that the
peaks are unrelated. Let it number k of the N peaks, up to the order h. With S(e) the least sum of
squared residuals of ln f about a stiff string of relative stiffness e,

    B = ⟨p(c, e) · (2πσ²)^((1−k)/2) · exp(−S/2σ²) / √k⟩ · p(h) · P^k·(1−P)^(h−k) · (N−k)!/N! / Π q

⟨⟩ is the mean over e and over the modes' scatter σ. The priors are p(c, e) for the wave speed and
stiffness, and p(h) ∝ 1/h. P is the probability that a mode is detected, and q the density of an
unrelated peak at each numbered ln f. So an octave too high leaves half the peaks unexplained, and
an octave too low pays 1 − P for every odd order.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from math import gcd

import numpy as np
from scipy.special import gammaln, logsumexp

from tendonfem.tools.tension.case import HIGHEST_ORDER, Ends, TensionCase
from tendonfem.tools.tension.spectrum import Peak
from tendonfem.tools.tension.stiff_string import (
    FASTEST_WAVE,
    MOST_STIFFNESS_PER_MASS_SQUARED,
    SLOWEST_WAVE,
    STIFFEST,
    TYPICAL_STIFFNESS_PER_MASS_SQUARED,
    USUAL_WAVES,
    frequency_factors,
)

WIDEST_SPLIT = 0.03
_MOST_GROUPS = 24
_ORDERS = np.arange(1, HIGHEST_ORDER + 1)
_STIFFNESSES = np.geomspace(0.001, STIFFEST, 300)
_SCATTERS = (0.0015, 0.004, 0.01)  # of a real tendon's modes about a uniform string's
_MATCH_TOLERANCES = (0.004, 0.012, 0.025)
_DETECTION_PROBABILITY = 0.8
_LONGEST_GAP = 4  # missing orders in a row
# Evidence is ln B. This least value is calibrated so that few sets of random frequencies pass.
# A list, being chosen by its user, needs less.
_EVIDENCE_OVER_NULL = {"record": np.log(2), "list": np.log(1 / 3)}
_EVIDENCE_OF_SECOND_SERIES = np.log(20)
_EVIDENCE_OVER_RIVAL = np.log(10)
_TYPED_OUTLIER_PENALTY = np.log(3)
_MOST_CANDIDATES = 1500

Group = tuple[Peak, ...]
"""Peaks close enough to be one mode, which swings in two planes at slightly different rates."""


class NoSeriesError(Exception):
    """The peaks support no force. The message says why."""


@dataclass(frozen=True)
class Series:
    modes: dict[int, Group]
    notes: tuple[str, ...] = ()


def middle(group: Group) -> float:
    return (group[0].frequency + group[-1].frequency) / 2


def find_series(peaks: Sequence[Peak], case: TensionCase) -> Series:
    """Number the peaks, or raise NoSeriesError."""
    source = "list" if case.record is None else "record"
    groups = _group_split_modes(peaks)[:_MOST_GROUPS]
    if source == "list" and len(groups) == 1:
        note = "one frequency cannot show its order, so it is taken as the first; if it is the "
        return Series({1: groups[0]}, (note + "second, the force is a quarter of this",))
    if source == "record" and len(groups) < 3:
        raise NoSeriesError("fewer than three peaks stand clear of the noise")
    measured = np.log([middle(group) for group in groups])
    assignments = _candidates(measured, case)
    if not len(assignments):
        raise NoSeriesError(_UNRELATED[source])
    evidence, speeds = _log_bayes_factors(assignments, measured, case)
    evidence = _cap_subharmonics(assignments, evidence, measured, case)
    best = _select(assignments, evidence, speeds, len(groups), source)

    chosen = _fill_gaps(assignments[best], measured, case.ends)
    modes = {int(n): groups[i] for n, i in zip(_ORDERS, chosen, strict=True) if i >= 0}
    notes = []
    if len(modes) == 2:
        first, second = modes
        notes.append(
            f"two frequencies barely show their orders ({first} and {second} fit best), and "
            "cannot show that they are the tendon's and not the deck's; give more"
        )
    disjoint = ~np.isin(assignments, chosen[chosen >= 0]).any(axis=1)
    second_series = disjoint & _is_possible(speeds) & (evidence > _EVIDENCE_OF_SECOND_SERIES)
    if second_series.any():
        ratio = speeds[np.argmax(np.where(second_series, evidence, -np.inf))] / speeds[best]
        notes.append(
            f"the unused peaks hold a second series, which would give {ratio**2:.2f} times the "
            "force; it may be a neighbouring tendon or span, so check which one is this tendon's"
        )
    if 1 in modes and np.abs(measured - np.log(middle(modes[1]) / 2)).min() < 0.02:
        notes.append(
            "a peak at half the first frequency is taken as a stray, since the other odd orders "
            "of such a series are absent; if it is the tendon's, the force is a quarter of this"
        )
    return Series(modes, tuple(notes))


_UNRELATED = {
    "record": "the peaks form no credible series of a stiff string; record more modes, or give "
    "those known to be the tendon's with --frequencies and --orders",
    "list": "the frequencies form no credible series of a stiff string, and may be the deck's; "
    "give more, or --orders if they are known to be the tendon's",
}


def impossible_speed(speed: float) -> NoSeriesError:
    if speed > FASTEST_WAVE:
        return NoSeriesError(
            f"the frequencies need a wave speed of {speed:.0f} m/s, and steel breaks at "
            f"{FASTEST_WAVE:.0f} m/s; check the length and the rate, or give the true --orders"
        )
    return NoSeriesError(
        f"the frequencies need a wave speed of {speed:.0f} m/s, which is a slack tendon's; check "
        "the length and the rate, and that they are not the deck's"
    )


def _is_possible(speeds: np.ndarray) -> np.ndarray:
    return (speeds >= SLOWEST_WAVE) & (speeds <= FASTEST_WAVE)


def _group_split_modes(peaks: Sequence[Peak]) -> list[Group]:
    groups: list[Group] = []
    for peak in sorted(peaks, key=lambda peak: peak.frequency):
        if groups and peak.frequency < groups[-1][0].frequency * (1 + WIDEST_SPLIT):
            groups[-1] += (peak,)
        else:
            groups.append((peak,))
    return groups


@cache
def _log_factors(ends: Ends) -> np.ndarray:
    return np.log(frequency_factors(_ORDERS, _STIFFNESSES, ends))


def _nearest(measured: np.ndarray, expected: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    index = np.searchsorted((measured[1:] + measured[:-1]) / 2, expected)
    return index, np.abs(measured[index] - expected)


def _candidates(measured: np.ndarray, case: TensionCase) -> np.ndarray:
    """A row for each assignment: for each order, the index of its group, or -1."""
    factors = _log_factors(case.ends)[::2]
    anchored = factors[:, None, :] - factors[:, :6, None]  # through one peak, of order 1 to 6
    expected = (measured[:, None, None, None] + anchored).reshape(-1, HIGHEST_ORDER)
    index, distance = _nearest(measured, expected)
    found = np.concatenate([distance < tolerance for tolerance in _MATCH_TOLERANCES])
    last_found = np.maximum.accumulate(found * _ORDERS, axis=1)
    found &= ~np.logical_or.accumulate(_ORDERS - last_found > _LONGEST_GAP, axis=1)
    rows = np.where(found, np.tile(index, (len(_MATCH_TOLERANCES), 1)), -1).astype(np.int8)
    rows = rows[found.sum(axis=1) >= 2]
    rows = np.unique(rows.view(f"V{HIGHEST_ORDER}")).view(np.int8).reshape(-1, HIGHEST_ORDER)
    count, highest = _count_and_highest_order(rows)
    return rows[np.argsort(highest - 3 * count, kind="stable")[:_MOST_CANDIDATES]]


def _count_and_highest_order(assignments: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    found = assignments >= 0
    return found.sum(axis=1), (found * _ORDERS).max(axis=1, initial=0)


def _least_squares(
    assignments: np.ndarray, measured: np.ndarray, ends: Ends
) -> tuple[np.ndarray, np.ndarray]:
    """For each assignment and stiffness, the best log of c/2L and the sum of squared residuals."""
    factors, found = _log_factors(ends).T, (assignments >= 0).astype(float)
    values, count = found * measured[assignments], found.sum(axis=1, keepdims=True)
    mean = (values.sum(axis=1, keepdims=True) - found @ factors) / count
    squares = (values**2).sum(axis=1, keepdims=True) - 2 * values @ factors + found @ factors**2
    return mean, squares - count * mean**2


def _log_bayes_factors(
    assignments: np.ndarray, measured: np.ndarray, case: TensionCase
) -> tuple[np.ndarray, np.ndarray]:
    """Each assignment's ln B, and its wave speed."""
    mean, squares = _least_squares(assignments, measured, case.ends)
    count, highest = _count_and_highest_order(assignments)
    speeds = 2 * case.length * np.exp(mean)
    log_likelihoods = [
        -squares / (2 * scatter**2) - (count[:, None] - 1) * np.log(np.sqrt(2 * np.pi) * scatter)
        for scatter in _SCATTERS
    ]
    log_posterior = np.logaddexp.reduce(log_likelihoods) + np.log(
        _stiffness_prior(speeds, case) * _speed_prior(speeds)
    )
    # Average over scatter, stiffness, wave speed and the highest order seen, all unknown.
    evidence = logsumexp(log_posterior, axis=1) - np.log(len(_SCATTERS) * len(_STIFFNESSES))
    evidence -= np.log(np.sqrt(count) * np.log(FASTEST_WAVE / SLOWEST_WAVE))
    evidence -= np.log(highest * np.sum(1 / _ORDERS[1:]))
    evidence += count * np.log(_DETECTION_PROBABILITY) + (highest - count) * np.log(
        1 - _DETECTION_PROBABILITY
    )
    # Unrelated peaks fall half evenly in frequency and half evenly in its logarithm.
    null_density = 0.5 * np.exp(measured - measured[-1]) + 0.5 / (np.ptp(measured) + 1)
    evidence -= ((assignments >= 0) * np.log(null_density)[assignments]).sum(axis=1)
    evidence -= gammaln(len(measured) + 1) - gammaln(np.maximum(len(measured) - count, 0) + 1)
    return evidence, speeds[np.arange(len(speeds)), log_posterior.argmax(axis=1)]


def _stiffness_prior(speeds: np.ndarray, case: TensionCase) -> np.ndarray:
    """An equal mixture of a log-uniform prior and a lognormal one about the usual stiffness."""
    stiffness = case.mass * (_STIFFNESSES * speeds * case.length) ** 2
    unusual = np.log2(stiffness / (TYPICAL_STIFFNESS_PER_MASS_SQUARED * case.mass**2))
    grid_span = 2 * np.log2(_STIFFNESSES[-1] / _STIFFNESSES[0])
    weights = 0.5 + 0.5 * grid_span * np.exp(-(unusual**2) / 2) / np.sqrt(2 * np.pi)
    bound = case.max_stiffness or MOST_STIFFNESS_PER_MASS_SQUARED * case.mass**2
    return np.where(stiffness > bound, 0.03, weights)


def _speed_prior(speeds: np.ndarray) -> np.ndarray:
    """An equal mixture of log-uniform priors on all speeds and on those of tendons in service."""
    slow, fast = USUAL_WAVES
    share = np.log(fast / slow) / np.log(FASTEST_WAVE / SLOWEST_WAVE)
    return 0.5 + 0.5 * ((speeds > slow) & (speeds < fast)) / share


def _cap_subharmonics(
    assignments: np.ndarray, evidence: np.ndarray, measured: np.ndarray, case: TensionCase
) -> np.ndarray:
    """Limit what one peak can add when it alone would halve a series, as 1 in 1, 2, 4, 6 does."""
    evidence, found = evidence.copy(), assignments >= 0
    for divisor in (2, 3):
        lone = found & (_ORDERS % divisor > 0)
        is_lowest = lone.argmax(axis=1) == found.argmax(axis=1)  # where the deck's peaks lie
        rows = (lone.sum(axis=1) == 1) & (found.sum(axis=1) > np.where(is_lowest, 2, 3))
        if rows.any():
            without, _ = _log_bayes_factors(np.where(lone, -1, assignments)[rows], measured, case)
            allowed = -np.log(1 - _DETECTION_PROBABILITY) + np.where(is_lowest[rows], 0.0, 2.0)
            evidence[rows] = np.minimum(evidence[rows], without + allowed)
    return evidence


def _select(
    assignments: np.ndarray, evidence: np.ndarray, speeds: np.ndarray, groups: int, source: str
) -> int:
    count, highest = _count_and_highest_order(assignments)
    credible = (count >= 3) & (evidence > _EVIDENCE_OVER_NULL[source])
    if source == "list":
        # Three picked from more are no better than a record's. Any two numbers fit some series,
        # so a pair counts only if it is all that was given, and has low orders.
        credible &= (count > 3) | (count == groups) | (evidence > _EVIDENCE_OVER_NULL["record"])
        credible |= (count == 2) & (groups == 2) & (highest <= 3)
    possible = _is_possible(speeds)
    overall = int(np.argmax(evidence))
    best = int(np.argmax(np.where(possible, evidence, -np.inf)))
    explains_more = possible[best] and count[best] > count[overall]
    if not possible[overall] and credible[overall] and not explains_more:
        raise impossible_speed(float(speeds[overall]))
    orders = _ORDERS[assignments[best] >= 0]
    if (divisor := gcd(*orders)) > 1 and possible[best] and (credible[best] or groups == 2):
        raise NoSeriesError(
            f"the best series has only orders that are multiples of {divisor}, "
            "so its numbering is unsure; check the length, or give --frequencies with --orders"
        )
    if not (credible[best] and possible[best]) or divisor > 1:
        raise NoSeriesError(_UNRELATED[source])
    agrees = ((assignments == assignments[best]) & (assignments >= 0)).any(axis=1)
    rivals = np.where(possible & ~agrees & (count >= min(count[best], 3)), evidence, -np.inf)
    if source == "list":  # its user believes in each frequency, so one stray is likelier than many
        rivals -= _TYPED_OUTLIER_PENALTY * np.maximum(count[best] - count - 1, 0)
    if rivals.max() > evidence[best] - _EVIDENCE_OVER_RIVAL:
        ratio = (speeds[rivals.argmax()] / speeds[best]) ** 2
        raise NoSeriesError(
            f"two series fit about equally well, with forces in the ratio {ratio:.2f}; "
            "measure more modes, or give --frequencies with --orders"
        )
    return best


def _fill_gaps(assignment: np.ndarray, measured: np.ndarray, ends: Ends) -> np.ndarray:
    """Take in modes that fit only loosely, so that the interval sees the tendon's real scatter.

    A void shifts odd and even orders apart. A single loose peak is more likely a stray.
    """
    mean, squares = _least_squares(assignment[None, :], measured, ends)
    stiffness = squares.argmin()
    index, distance = _nearest(measured, mean[0, stiffness] + _log_factors(ends)[stiffness])
    highest = _ORDERS[assignment >= 0].max()
    is_open = (assignment < 0) & ~np.isin(index, assignment)
    close = is_open & (distance < _SCATTERS[0]) & (highest + 2 >= _ORDERS)
    loose = is_open & (distance < WIDEST_SPLIT) & (highest + 1 >= _ORDERS)
    return np.where(close | (loose & (loose.sum() > 1)), index, assignment)
