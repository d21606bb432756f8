"""Translate the kernels while the package is built, which spares a first job most of its wait.

A kernel that is missing here, or was translated for another platform, is translated when needed.
"""

import os
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

_KERNEL_NAME = re.compile(r'"((?:methods|geometry)\.[\w.]+:\w+)"')
_FOLDER = "latdist/jit/translated"
_MOST_PROCESSES = 4


class TranslateKernels(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        sources = (path.read_text("utf-8") for path in Path(self.root, "latdist").rglob("*.py"))
        names = sorted({name for source in sources for name in _KERNEL_NAME.findall(source)})
        with ThreadPoolExecutor(min(os.cpu_count() or 1, _MOST_PROCESSES)) as pool:
            files = filter(None, pool.map(self._translate, names))
            build_data["artifacts"] += [f"/{_FOLDER}/{file}" for file in files]

    def _translate(self, name: str) -> str | None:
        command = [sys.executable, "-B", "-m", "latdist.jit.translator", name]
        unset = {key: value for key, value in os.environ.items() if not key.startswith("NUMBA_")}
        result = subprocess.run(command, cwd=self.root, env=unset, capture_output=True, text=True)
        if result.returncode:
            self.app.display_warning(f"{name} will be translated when first used:\n{result.stderr}")
            return None
        return result.stdout.strip()
