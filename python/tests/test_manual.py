"""The notebooks, the manual and the docstrings run, and say what is so."""

import doctest
import re

import nbformat
import numpy as np
import pytest
from nbclient import NotebookClient

import membrane_lab as ml

CLAIMS = {
    "explicit-limit": "assert -1.05 < slope < -0.7 and is_stable(kappas[-1], 100 * limits[-1], 'semi-implicit')",
    "ringing-period": "assert abs(slope + 0.5) < 0.02 and 1 < periods[-1] / inviscid_period(kappas[-1]) < 1.05",
    "swimmer-speed": "assert abs(slope - 2) < 0.05 and 0 < speeds[-1] < 0.9 * 256 * speeds[0]",
}


@pytest.mark.parametrize("name", CLAIMS)
def test_a_notebook_is_kept_without_outputs_and_answers_its_question(root, name):
    notebook = nbformat.read(root / "notebooks" / f"{name}.ipynb", as_version=4)
    assert not any(cell.get("outputs") or cell.get("execution_count") for cell in notebook.cells)
    notebook.cells.append(nbformat.v4.new_code_cell(CLAIMS[name]))
    NotebookClient(notebook, timeout=900).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert any("image/png" in output.get("data", {}) for output in outputs)
    assert not any("Warning" in output.get("text", "") for output in outputs)


def python_in(page):
    return re.findall(r"```python\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL)


def test_the_first_project_plots_in_ten_lines_that_a_softer_capsule_stretches_more(root, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    [code], names = python_in(root / "docs/first-project.md"), {}
    names["__name__"] = "__main__"
    exec("import matplotlib.pyplot as plt; plt.figure()\n" + code, names)
    last = [line.get_ydata()[-1] for line in names["plt"].gca().lines]
    assert len(code.splitlines()) <= 10
    assert len(last) == 3
    assert all(np.diff(last) < 0)
    assert (tmp_path / "stretch.png").exists()


def test_the_manuals_python_runs(root, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    exec("\n".join(python_in(root / "docs/python.md")), {})
    assert (tmp_path / "ringing.checkpoint").exists()


def test_every_public_name_has_a_docstring_whose_examples_hold():
    public = [getattr(ml, name) for name in ml.__all__ if name != "__version__"]
    public += [getattr(ml.Simulation, name) for name in dir(ml.Simulation) if not name.startswith("_")]
    assert [thing for thing in public if not thing.__doc__] == []
    failures, examples = doctest.testmod(ml)
    assert failures == 0
    assert examples > 5
