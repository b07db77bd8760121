"""A container's limits, written as Linux's cgroup v1 and v2 show them."""

import os
import warnings
from types import SimpleNamespace

import psutil
import pytest

import tendonfem
from tendonfem.analyses.studies.batch import dispatch
from tendonfem.analyses.studies.batch.trial import Trial
from tendonfem.analyses.studies.batch.worker_count import worker_count
from tendonfem.meshing.layers import layers_for
from tendonfem.meshing.solid_mesh import estimated_memory, mesh_solids
from tendonfem.numerics import machine
from tendonfem.numerics.threads import thread_count

GB = 10**9
SOLID = tendonfem.load_case("parametric", "solid")


@pytest.fixture
def container(tmp_path, monkeypatch):
    """On a host with 64 cores and 256 GB."""
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(64), raising=False)
    monkeypatch.setattr(psutil, "virtual_memory", lambda: SimpleNamespace(total=256 * GB))
    monkeypatch.setattr(machine, "_MEMBERSHIP", tmp_path / "membership")
    monkeypatch.setattr(machine, "_CGROUPS", tmp_path)

    def limit(membership, files):
        for name, text in (files | {"membership": membership}).items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(f"{text}\n")
        machine._cpu_quotas.cache_clear()

    yield limit
    machine._cpu_quotas.cache_clear()


V1 = "4:memory:/docker/abc\n2:cpu,cpuacct:/docker/abc"


def v1_files(quota, memory):
    return {
        "cpu,cpuacct/cpu.cfs_quota_us": quota,
        "cpu,cpuacct/cpu.cfs_period_us": 100000,
        "memory/memory.limit_in_bytes": memory,
    }


@pytest.mark.parametrize(
    ("membership", "files", "cores", "memory"),
    [
        ("0::/", {"cpu.max": "150000 100000", "memory.max": 4 * GB}, 2, 4),
        ("0::/", {"cpu.max": "max 100000", "memory.max": "max"}, 64, 256),
        ("0::/", {"cpu.max": "10000 100000"}, 1, 256),
        ("0::/job/step", {"job/memory.max": 8 * GB, "job/step/memory.max": "max"}, 64, 8),
        (V1, v1_files(300000, 2 * GB), 3, 2),
        (V1, v1_files(-1, 9223372036854771712), 64, 256),
    ],
)
def test_the_tightest_limit_counts(container, membership, files, cores, memory):
    container(membership, files)
    assert (machine.usable_cores(), machine.usable_memory()) == (cores, memory * GB)
    assert thread_count() == min(cores, 8)


def test_a_mesh_too_big_for_the_container_is_refused(container):
    container("0::/", {"memory.max": GB // 2})
    with pytest.raises(tendonfem.InputError, match=r"this machine allows 0\.5 GB"):
        mesh_solids(SOLID, layers_for(SOLID))


@pytest.mark.parametrize(
    ("model", "split", "modes", "peak"),
    [("solid", 4, 10, 1.88), ("solid", 4, 30, 6.35), ("mixed", 8, 30, 1.86)],
)
def test_many_modes_count_towards_the_memory(container, model, split, modes, peak):
    """The peaks, in GB, are those measured on whole runs of these cases."""
    case = tendonfem.load_case("lee-kang", model)
    case = case.replace(analysis={"modes": modes}, mesh={"split_layers": split})
    container("0::/", {"memory.max": round(peak * GB)})
    with pytest.raises(tendonfem.InputError, match="fewer modes"):
        mesh_solids(case, layers_for(case))
    container("0::/", {"memory.max": round(1.5 * peak * GB)})
    assert mesh_solids(case, layers_for(case)).cells


def test_workers_are_as_many_as_cores_and_memory_allow(container):
    needed = estimated_memory(SOLID, layers_for(SOLID))
    solids, beams = (
        [Trial(SOLID.replace(analysis={"model": model}), (1,))] * 20 for model in ("solid", "beam")
    )
    container("0::/", {"cpu.max": "600000 100000"})
    with warnings.catch_warnings(action="error"):
        assert [worker_count(asked, solids) for asked in (None, 3, 40)] == [6, 3, 20]
    container("0::/", {"memory.max": round((2.5 * needed + GB) / machine.MEMORY_SHARE)})
    with pytest.warns(tendonfem.TendonfemWarning, match="using 2 of 6 workers"):
        assert worker_count(None, solids) == 2
    assert worker_count(None, beams) == 6


def test_a_sweep_starts_no_more_workers_than_fit(container, monkeypatch):
    container("0::/", {"memory.max": GB})
    pools, open_pool = [], dispatch.Resources.open_pool
    monkeypatch.setattr(
        dispatch.Resources, "open_pool", lambda *call: pools.append(open_pool(*call)) or pools[0]
    )
    case = SOLID.replace(analysis={"model": "axial"}, sweep={"stressing": 0.6})
    with pytest.warns(tendonfem.TendonfemWarning, match="using 1 of 8 workers"):
        tendonfem.sweep(case, workers=8)
    assert len(pools[0].workers()) == 1
