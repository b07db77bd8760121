"""λcrit as a band, over random break orders, corroded strands and rupture strains."""

from collections.abc import Sequence
from functools import cache

import numpy as np

from tendonfem.analyses.studies.batch.threaded import map_in_threads
from tendonfem.analyses.tendon import scatter
from tendonfem.analyses.tendon.axial.bundle import engineering_strains, strand_bundle
from tendonfem.analyses.tendon.axial.kernels import break_counts
from tendonfem.case.condition import takes_area
from tendonfem.case.tendon import Case
from tendonfem.case.tendon_tables import LAWS, Sweep
from tendonfem.results.estimate import Estimate
from tendonfem.results.sweep import Band, SweepRow
from tendonfem.runtime.progress import Progress, silent


def own_band(case: Case, sweep: Sweep, row: SweepRow) -> Band:
    """Of one point of a sweep with `vary`, under the law that its case applies."""
    law = "pit" if takes_area(row.degree, case.damage.law) else "vecino"
    return sample_bands(case.model_copy(update={"sweep": sweep}), [row], silent, [law])[0]


def sample_bands(
    case: Case, rows: Sequence[SweepRow], progress: Progress, laws: Sequence[str] = LAWS
) -> tuple[Band, ...]:
    """For each row and law. All rows share one set of draws, so that the curves are smooth."""
    assert case.sweep
    count, samples, seed = case.strand_count, case.sweep.samples, case.sweep.seed
    intact = engineering_strains(case, np.array(case.steel.ultimate_strain)).item()
    draws = scatter.draw(count, samples, seed, intact)
    stream = np.random.default_rng([seed, 1])
    orders, corrosion_ranks = stream.random((2, samples, count)).argsort(axis=2)

    @cache
    def quantiles(law: str, stressing: float, degree: float, corroded: int) -> list[Estimate]:
        damage = {"breaks": [], "broken_wires": [], "corroded": [1], "pit_depth": None, "law": law}
        point = case.replace(tendon={"stressing": stressing}, sweep=None)
        sound, pitted = (
            _groups(point.replace(damage=damage | {"degree": value})) for value in (0, degree)
        )
        areas, limits = np.stack([sound, pitted], axis=1)
        to_loss, critical = break_counts(
            strand_bundle(point), areas, limits, corrosion_ranks < corroded, orders, draws,
            1 - case.analysis.force_loss,
        ).T / count  # fmt: skip
        return [
            Estimate.quantile(shares, level)
            for shares in (critical, to_loss)
            for level in (0.05, 0.5, 0.95)
        ]

    def band(job: tuple[str, SweepRow]) -> Band:
        law, row = job
        found = quantiles(law, row.stressing, row.degree, row.corroded_strands)
        return Band(law, row.stressing, row.degree, row.corroded_share, *found)

    jobs = [(law, row) for law in laws for row in rows]
    return tuple(map_in_threads(band, jobs, progress, "sampling"))


def _groups(case: Case) -> np.ndarray:
    """The area and the rupture strain of each group of wires in strand 1."""
    carrying, strains = (steps[0] for steps in case.condition.bar_steps(case.curve))
    return np.array([-np.diff(carrying, append=0), engineering_strains(case, strains)])
