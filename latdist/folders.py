"""Where latdist keeps files of its own."""

import os
from pathlib import Path


def cache_folder() -> Path:
    from platformdirs import user_cache_path

    return Path(os.environ.get("LATDIST_CACHE_DIR") or user_cache_path("latdist"))


def state_folder() -> Path:
    from platformdirs import user_state_path

    return Path(os.environ.get("LATDIST_STATE_DIR") or user_state_path("latdist"))
