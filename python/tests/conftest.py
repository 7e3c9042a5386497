import json
import os
import subprocess
from pathlib import Path

import matplotlib
import pytest

matplotlib.use("agg")


@pytest.fixture(scope="session")
def root():
    return Path(__file__).resolve().parents[2]


@pytest.fixture(scope="session")
def command_line(root):
    """Runs the built program, and gives the JSON that it prints."""
    program = os.environ.get("MEMBRANE_LAB", root / "target/release/membrane-lab")

    def run(*arguments):
        return json.loads(subprocess.run([program, *map(str, arguments), "--json"], stdout=subprocess.PIPE).stdout)

    return run
