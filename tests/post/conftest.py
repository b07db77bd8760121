import warnings

import pytest

import tendonfem
from tendonfem.runtime.errors import TendonfemWarning

HTML_TITLE = '<script>alert(1)</script><b id="bold">$x_{$ & "tendon"</b>'


def solved(case, model="beam"):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", TendonfemWarning)
        return tendonfem.run(case, model)


@pytest.fixture(scope="session")
def lee_kang():
    return solved("lee-kang")


@pytest.fixture(scope="session")
def cascade():
    """19 strands: a cascade that stops, cuts that come too late, then failure."""
    corroded = [8, 14, 11, 17, 9, 15, 12, 18]
    return solved(
        tendonfem.load_case("parametric").replace(
            title=HTML_TITLE,
            damage={"corroded": corroded, "degree": 0.1, "breaks": [*corroded, 10, 16]},
            analysis={"rupture": "mean", "modes": 3},
        )
    )


@pytest.fixture(scope="session")
def cascade_folder(cascade, tmp_path_factory):
    folder = cascade.save(tmp_path_factory.mktemp("cascade"))
    with warnings.catch_warnings():
        warnings.simplefilter("error", TendonfemWarning)
        tendonfem.report(folder)
    return folder


@pytest.fixture(scope="session")
def mixed():
    case = tendonfem.load_case("lee-kang")
    return solved(case.replace(damage={"breaks": [2]}, analysis={"modes": 0}), "mixed")


@pytest.fixture(scope="session")
def mixed_folder(mixed, tmp_path_factory):
    return tendonfem.report(mixed.save(tmp_path_factory.mktemp("mixed"))).parent


@pytest.fixture(scope="session")
def odd_runs():
    base = tendonfem.load_case("lee-kang").replace(analysis={"modes": 0}, damage={"breaks": []})
    changes = {
        "no void": {"void": None},
        "no breaks": {"analysis": {"modes": 2}},
        "all bare": {"void": {"start": "0 m", "length": "10 m"}, "damage": {"breaks": [2]}},
        "no re-anchoring": {"analysis": {"reanchoring": False}, "damage": {"breaks": [2]}},
        "one strand": {"tendon": {"strands": 1}, "damage": {"breaks": [1]}},
        "61 strands": {
            "tendon": {"strands": 61, "duct_diameter": "180 mm"},
            "damage": {"breaks": [61]},
        },
        "fails untouched": {
            "tendon": {"stressing": 0.9},
            "analysis": {"rupture": "mean", "modes": 2},
            "damage": {"corroded": [1, 2, 3, 4, 5, 6, 7], "pit_depth": "1.5 mm"},
        },
    }
    return {name: solved(base.replace(**change)) for name, change in changes.items()}
