import pytest
from hypothesis import HealthCheck, settings
from thoroughness import MULTIPLIER, SEED

settings.register_profile(
    "seeded",
    derandomize=not SEED,  # which would override --hypothesis-seed
    max_examples=100 * MULTIPLIER,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def private_state(tmp_path, monkeypatch):
    monkeypatch.setenv("LATDIST_STATE_DIR", str(tmp_path / "state"))
    monkeypatch.delenv("DASK_SCHEDULER_ADDRESS", raising=False)


@pytest.fixture
def write(tmp_path):
    def write(content, name="input.txt"):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return write


@pytest.fixture(autouse=True)
def brief_planning(request, monkeypatch):
    """Many tests plan a job of years, which would be worth a search of seconds."""
    if request.node.get_closest_marker("real_planning"):
        return
    monkeypatch.setattr("latdist.planner.budget._TOTAL_SECONDS", 0.3)
    monkeypatch.setattr("latdist.planner.budget._EXTENSION", 1.1)
    monkeypatch.setattr("latdist.methods.sweep.sparse.planner._MOST_GROWN", 4)
