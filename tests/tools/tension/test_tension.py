"""True frequencies come from the beam elements of `examples`. Every record is simulated."""

import re

import numpy as np
import pytest
from scipy import signal

from examples.simulated_record import beam_frequencies, simulate
from tendonfem.tools.tension.analysis import force_from_frequencies, force_from_record
from tendonfem.tools.tension.case import TensionCase
from tendonfem.tools.tension.records.record import VibrationRecord

FORCE, STIFFNESS, DECK, RATE = 3.0e6, 2.5e5, 3.1, 400.0
F = beam_frequencies(FORCE, STIFFNESS, 11.0, 31.0)
TENDON = {"length": "11 m", "mass": "31 kg/m"}


def from_list(frequencies, **more):
    given = TENDON | {"frequencies": list(frequencies)} | more
    return force_from_frequencies(TensionCase.parse(given))


def from_samples(samples, **more):
    case = TensionCase.parse(TENDON | {"record": "simulated"} | more)
    return force_from_record(VibrationRecord(samples, RATE), case)


def from_modes(frequencies, seed=0, **options):
    return from_samples(simulate(frequencies, seed, rate=RATE, **options))


def covers(result, force=FORCE):
    return result.force is not None and result.force_interval[0] < force < result.force_interval[1]


def orders(result):
    return [mode.order for mode in result.estimate.modes]


@pytest.mark.parametrize("ends", ["clamped", "pinned"])
@pytest.mark.parametrize("count", [2, 3, 6, 12])
def test_exact_frequencies_give_force_and_stiffness(ends, count):
    exact = beam_frequencies(clamped=ends == "clamped")[:count]
    estimate = from_list(exact, ends=ends).estimate
    assert estimate.force == pytest.approx(FORCE, rel=1e-4)
    assert estimate.stiffness == pytest.approx(STIFFNESS, rel=1e-3)


@pytest.mark.parametrize(
    ("frequencies", "expected"),
    [
        (F[1:4], [2, 3, 4]),
        (F[2:6], [3, 4, 5, 6]),
        (F[:7:2], [1, 3, 5, 7]),
        (F[[1, 2, 3, 5]], [2, 3, 4, 6]),
        ([DECK, *F[:3]], [1, 2, 3]),
        ([F[0] / 2, *F[:3]], [1, 2, 3]),
        ([F[0] / 2, *F[1:5]], [2, 3, 4, 5]),
        ([1.5 * F[0], *F[:4]], [1, 2, 3, 4]),
        ([*0.994 * F[1:6], *1.006 * F[1:6]], [2, 3, 4, 5, 6]),
    ],
)
def test_gaps_strays_and_pairs_do_not_shift_the_orders(frequencies, expected):
    result = from_list(frequencies)
    assert orders(result) == expected
    assert result.force == pytest.approx(FORCE, rel=1e-3)


@pytest.mark.parametrize("even", [F[1:2], F[1:4:2], F[1::2]])
def test_even_modes_alone_give_no_force_until_they_are_numbered(even):
    assert re.search("steel breaks|multiples of", from_list(even).reason)
    assert covers(from_list(even, orders=list(range(2, 2 * len(even) + 1, 2)), mass_error=0.001))


@pytest.mark.parametrize("stiffness", [1e3, 2.5e5, 9e5])
@pytest.mark.parametrize("count", [1, 2])
def test_few_frequencies_allow_for_any_likely_stiffness(count, stiffness):
    result = from_list(beam_frequencies(stiffness=stiffness)[:count])
    low, high = result.force_interval
    assert covers(result) and high > 1.1 * low
    assert any("cannot fix the bending stiffness" in note for note in result.warnings)
    assert (result.estimate.stiffness is None) == (count == 1)


def test_a_bound_on_stiffness_narrows_the_interval():
    free, bounded = from_list(F[:1]), from_list(F[:1], max_stiffness="300 kN m^2")
    assert free.force_interval[0] < bounded.force_interval[0] < FORCE


def test_length_and_mass_errors_follow_the_string_law():
    # T = 4 m L² f², so 2 % in length and 3 % in mass make 5 % in quadrature.
    result = from_list(F[:6], length_error="2 %", mass_error="3 %")
    assert np.log(result.force_interval[1] / result.force) == pytest.approx(0.05, rel=1e-3)


def test_wrong_orders_and_unrelated_frequencies_give_no_force():
    assert from_list(F[:4], orders=[1, 2, 5, 6]).force is None
    assert from_list([10.0, 13.7, 29.1, 52.3]).force is None


def test_two_frequencies_picked_from_three_give_no_force():
    assert from_list([DECK, *F[:2]]).force is None
    result = from_list(["1.83", "3.52", "5.15"], length="98.3 m", mass="40 kg/m")
    assert result.force is None and "the deck's" in result.reason


@pytest.mark.parametrize("length", [50, 60, 100])
def test_one_stray_does_not_spoil_five_good_frequencies(length):
    stay = {"length": f"{length} m", "mass": "40 kg/m"}
    result = from_list(["3.00", "4.60", "5.40", "6.10", "7.60", "9.20"], **stay)
    assert orders(result) == [2, 3, 4, 5, 6] and result.unused == (5.4,)
    # The taut string's T = 4 m L² (f/n)², which bending stiffness lowers a little.
    assert result.force == pytest.approx(4 * 40 * length**2 * 1.52**2, rel=0.06)


def test_typed_digits_count_as_typed():
    stay = {"length": "177 m", "mass": "51.6 kg/m"}
    coarse, zeros, other = (from_list([typed], **stay) for typed in ("0.4", "0.400", "0.401"))
    assert np.ptp(zeros.force_interval) == pytest.approx(np.ptp(other.force_interval), rel=0.02)
    assert np.ptp(coarse.force_interval) > 5 * np.ptp(zeros.force_interval)
    # Rounding to 0.1 Hz has a standard error of 0.1/√12, and 1.96 of them are 14.1 % of 0.4.
    assert "within 14.1%, from the last digit typed" in " ".join(coarse.warnings)
    assert "within 1%" in " ".join(zeros.warnings)
    saved = TensionCase.parse(zeros.case.resolved())
    assert force_from_frequencies(saved).force_interval == zeros.force_interval


@pytest.mark.parametrize(
    "modes",
    [
        [DECK, *F[1:8]],
        [DECK, *F[1:5]],
        [F[0] / 2, *F[1:6]],
        [*0.994 * F[1:7], *1.006 * F[1:7]],
    ],
    ids=["deck", "few modes", "stray an octave down", "split pairs"],
)
@pytest.mark.parametrize("seed", range(3))
def test_noisy_record_without_its_first_mode(modes, seed):
    result = from_modes(modes, seed)
    assert orders(result)[:4] == [2, 3, 4, 5]
    assert result.force == pytest.approx(FORCE, rel=0.02)


def test_three_modes_suffice_beside_a_deck_frequency():
    assert from_modes([DECK, *F[1:4]]).force == pytest.approx(FORCE, rel=0.02)


def test_the_force_with_the_other_ends_is_given():
    assert from_list(F[:5], ends="pinned").other_ends_force == pytest.approx(FORCE, rel=1e-4)


@pytest.mark.parametrize(
    ("frequencies", "words"),
    [
        (12.31 * np.arange(1, 6), "harmonics of a machine"),
        (beam_frequencies(1.5e6, 5e4)[1:8:2], "just the even modes"),
        (F[:3], "by luck"),
    ],
)
def test_doubtful_series_are_flagged(frequencies, words):
    assert words in " ".join(from_list(frequencies).warnings)
    assert from_list(F[:5]).warnings == ()


def test_each_half_of_a_split_pair_keeps_its_own_frequency():
    modes = from_modes([*F[1:6], *1.02 * F[1:6]], seconds=600).estimate.modes
    resolved = [mode for mode in modes if len(mode.measured) == 2]
    assert len(resolved) >= 3
    for mode in resolved:
        assert mode.measured == pytest.approx(F[mode.order - 1] * np.array([1, 1.02]), rel=0.002)


def test_hammer_blow():
    time = np.arange(12_000) / RATE
    ringing = sum(
        np.exp(-0.002 * 2 * np.pi * f * time) * np.sin(2 * np.pi * f * time) for f in F[:5]
    )
    noise = np.random.default_rng(0).normal(0, 0.02, len(time))
    assert from_samples(9.81 + ringing + noise).force == pytest.approx(FORCE, rel=0.02)


def test_handling_the_sensor_does_not_drown_the_record():
    samples = simulate(F[:6], 0, 60, RATE, noise=0.3)
    for handled in (samples[:600], samples[-600:]):
        handled += np.random.default_rng(1).normal(0, 3, 600)
    assert from_samples(samples).force == pytest.approx(FORCE, rel=0.01)


@pytest.mark.parametrize("share", [0.8, 0.95, 1.0])
def test_channels_on_tendons_of_different_forces_are_reported(share):
    modes = (F[:6], beam_frequencies(share * FORCE)[:6])
    samples = np.column_stack([simulate(f, seed, 60, RATE) for seed, f in enumerate(modes)])
    case = TensionCase.parse(TENDON | {"record": "simulated"})
    notes = force_from_record(VibrationRecord(samples, RATE, channels=("N", "S")), case).warnings
    forces = [float(force) for force in re.findall(r"'[NS]' (\d+) kN", " ".join(notes))]
    assert forces == pytest.approx([3000, 3000 * share] if share < 1 else [], rel=0.01)


def noises(seed):
    random = np.random.default_rng(seed)
    white = random.normal(size=random.choice([300, 4000, 48_000]))
    yield white
    yield np.cumsum(white)
    yield signal.lfilter(*signal.butter(4, [0.1, 0.4], "bandpass"), white)
    bursts = white * (np.arange(len(white)) % (len(white) // 2) < len(white) // 10)
    yield bursts
    yield signal.lfilter(*signal.butter(4, 0.4), 20 * bursts) + random.normal(size=len(white))


def test_noise_gets_no_force():
    results = [from_samples(x) for seed in range(8) for x in noises(seed)]
    assert all(result.force is None and len(result.unused) < 3 for result in results)
    assert from_samples(np.full(5000, 9.81)).force is None


def test_mains_hum_is_no_tendon():
    time = np.arange(24_000) / RATE
    hum = sum(np.sin(2 * np.pi * 50 * n * time) for n in (1, 2, 3))
    result = from_samples(hum + np.random.default_rng(0).normal(size=len(time)), length="3 m")
    assert result.force is None and "mains hum" in result.warnings[0]


def noisy_list(count, seed, **more):
    scatter = np.random.default_rng(seed).normal(0, 0.002, count)
    return from_list(F[:count] * (1 + scatter), **more)


def test_the_interval_covers_at_about_its_rate():
    # Binomial: 95 % of 120 gives 107 to 119 with a chance of 0.995.
    results = [noisy_list(5, seed, orders=[1, 2, 3, 4, 5]) for seed in range(120)]
    assert 107 <= sum(map(covers, results)) <= 119


@pytest.mark.study
@pytest.mark.parametrize("source", ["record", "3 frequencies", "6 frequencies"])
def test_coverage(source):
    if source == "record":
        results = [from_modes([DECK, *F[1:8]], seed) for seed in range(400)]
    else:
        results = [noisy_list(int(source[0]), seed) for seed in range(400)]
    covered = np.mean([covers(result) for result in results])
    worst = max(abs(result.force / FORCE - 1) for result in results)
    print(f"\n{source}: {covered:.1%} of 400 covered, worst error {worst:.2%}")
    assert 0.92 <= covered <= 0.98
    assert source != "record" or worst < 0.02


@pytest.mark.study
def test_random_tendons_are_never_an_octave_out():
    random = np.random.default_rng(0)
    errors, covered = [], 0
    for seed in range(300):
        length, mass = random.uniform(8, 40), random.uniform(10, 45)
        force = mass * random.uniform(150, 380) ** 2
        exact = beam_frequencies(force, random.uniform(150, 500) * mass**2, length, mass)[1:9]
        seen = exact[(random.random(8) < 0.8) & (exact < 0.45 * RATE)]
        pairs = seen[random.random(len(seen)) < 0.3] * random.uniform(1.003, 1.02)
        samples = simulate([*seen, *pairs, *random.uniform(1, 12, 2)], seed, rate=RATE)
        result = from_samples(samples, length=f"{length} m", mass=f"{mass} kg/m")
        if result.force:
            errors.append(abs(result.force / force - 1))
            covered += covers(result, force)
    print(f"\n{len(errors)} of 300 get a force; 95 % within {np.percentile(errors, 95):.1%}, ")
    print(f"worst {max(errors):.1%}; {covered / len(errors):.1%} covered")
    assert len(errors) > 240 and max(errors) < 0.15 and covered > 0.9 * len(errors)


@pytest.mark.study
def test_typed_lists_with_strays_and_of_unrelated_frequencies():
    random = np.random.default_rng(0)
    errors, unrelated = [], 0
    for _ in range(300):
        length, mass = np.exp(random.uniform(np.log(8), np.log(150))), random.uniform(15, 60)
        speed, tendon = random.uniform(150, 380), {"length": f"{length} m", "mass": f"{mass} kg/m"}
        exact = beam_frequencies(mass * speed**2, random.uniform(150, 500) * mass**2, length, mass)
        five = exact[random.integers(2) :][:5] * random.normal(1, 0.003, 5)
        result = from_list([*five, random.uniform(0.3 * five[0], five[-1])], **tendon)
        errors += [abs(result.force / (mass * speed**2) - 1)] if result.force else []
        peaks = random.uniform(0.5, 6, random.integers(3, 9)) * speed / (2 * length)
        unrelated += from_list(peaks, **tendon).force is not None
    print(f"\nfive and a stray: {len(errors)} of 300 get a force, worst error {max(errors):.1%}")
    print(f"a force from {unrelated} of 300 unrelated lists")
    assert len(errors) >= 285 and max(errors) < 0.15 and unrelated <= 9


@pytest.mark.study
def test_false_series():
    from_noise = sum(from_samples(x).force is not None for s in range(200) for x in noises(s))
    random = np.random.default_rng(0)
    unrelated = (from_modes(random.uniform(2, 150, random.integers(3, 11)), s) for s in range(300))
    from_peaks = sum(result.force is not None for result in unrelated)
    print(f"\na force from {from_noise} of 1000 noises and {from_peaks} of 300 unrelated peak sets")
    assert from_noise == 0 and from_peaks <= 6
