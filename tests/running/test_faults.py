import pytest
from faults import one_round


@pytest.mark.parametrize("seed", [3])
def test_the_answer_survives_kills_and_damage(seed, tmp_path):
    assert one_round(seed, tmp_path), "no fault was inflicted"
