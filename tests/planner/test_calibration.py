from pathlib import Path

import calibrate
import numpy as np
import pytest
from workloads import workloads

from latdist.planner import rates


@pytest.mark.real_planning
def test_every_rate_has_a_workload_and_every_estimate_is_operations_times_rates():
    plain = calibrate.current_rates()
    with calibrate.itemising():
        estimates = {each.name: each.estimate for each in workloads()}
    table = calibrate.item_table(estimates, list(plain))
    assert np.allclose(table.sum(axis=1), list(estimates.values()), rtol=0.01)
    assert {type(rate) for rate in calibrate.current_rates().values()} == {float}
    with pytest.raises(ValueError, match="no workload measures NEW"):
        calibrate.item_table(estimates, [*plain, "NEW"])


def test_the_fit_finds_a_changed_rate_on_a_slower_machine():
    table = np.kron(np.eye(3), np.ones((30, 1))) + 0.01
    factors = calibrate.fitted(table, table @ [2, 2, 8])
    assert np.allclose(factors, [2, 2, 8], rtol=0.03)


def test_rewriting_changes_the_numbers_and_keeps_the_comments():
    source, old = Path(rates.__file__).read_text(encoding="utf-8"), calibrate.current_rates()
    new = calibrate.rewritten(
        source, {name: 1000 * rate for name, rate in old.items()}, "an abacus"
    )
    exec(new, found := {})
    assert {name: found[name] / 1000 for name in old} == pytest.approx(old, rel=1e-9, abs=0)
    assert "Measured on: an abacus." in new and new.count("#") == source.count("#")
