import pytest
from faults import JOBS, one_round
from thoroughness import seed_range


def test_the_answer_survives_kills_and_damage(tmp_path):
    assert one_round(6, tmp_path, faults=2), "no fault was inflicted"


@pytest.mark.long
@pytest.mark.parametrize("seed", seed_range(len(JOBS)))
def test_each_job_survives_a_full_round(seed, tmp_path):
    assert one_round(seed, tmp_path), "no fault was inflicted"
