"""What the manual says of the code's shape is so."""

import re
import shlex
from pathlib import Path

from processes import run

from latdist.methods import METHODS

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]


def test_the_table_of_methods_against_questions():
    text = (ROOT / "docs" / "method.md").read_text(encoding="utf-8")
    heading, _, *rows = re.search(r"(?s)\| Method \| count .*?\n\n", text)[0].strip().split("\n")
    columns = [cell.strip() for cell in heading.split("|")]
    said = {
        row.split("`")[1]: {
            c for c, cell in zip(columns, row.split("|")) if cell.strip() in ("yes", "one row")
        }
        for row in rows
    }
    assert said == {
        name: {*method.answers, *["weights"] * method.takes_weights}
        - {"group_ring_sum", "hull_count", "projected_list"}
        for name, method in METHODS.items()
    }


def test_every_source_file_that_is_named_exists():
    sources = [*(ROOT / "latdist").rglob("*.py")]
    folders = ("benchmarks", "deploy", "examples", "tests", ".ci")
    others = [*ROOT.glob("*.py"), *(path for f in folders for path in (ROOT / f).rglob("*.py"))]
    paths = [path.as_posix() for path in sources + others]
    for page in PAGES + sources:
        for name in re.findall(r"`([\w/]+\.py)`", page.read_text(encoding="utf-8")):
            assert any(path.endswith(f"/{name}") for path in paths), f"{page} names {name}"


def test_the_manuals_examples_of_sums():
    text = (ROOT / "docs" / "sums.md").read_text(encoding="utf-8")
    examples = re.findall(r"(?m)^\$ latdist (.*)\n((?:[^$`].*\n)+)", text)
    assert len(examples) == text.count("$ latdist")
    for command, shown in examples:
        result = run(*shlex.split(command), cwd=ROOT)
        assert result.stderr + result.stdout == shown
