from tendonfem.analyses.studies.batch import store, trial
from tendonfem.numerics.compiled import source_files
from tests.analyses.random_tendons import random_tendon


def test_the_digest_covers_every_file_that_solves_or_stores_a_trial():
    imported = {*source_files(trial.__name__), *source_files(store.__name__)}
    assert {"confirm.py", "loss.py", "record.py", "newton.py"} <= {path.name for path in imported}
    assert imported <= set(trial.solver_files())


def test_the_force_limit_is_in_the_key_only_where_the_outcome_depends_on_it():
    case = random_tendon(0)
    cases = case, case.replace(analysis={"force_loss": 0.1})
    assert len({trial.Trial(each, (1, 2)).key for each in cases}) == 1
    assert len({trial.Trial(each, (1, 2), at).key for each in cases for at in (0.0, 1e-3)}) == 4
