import json
from pathlib import Path

import pytest

NOTEBOOK = Path(__file__).parents[2] / "examples/from_five_trucks_to_advice.ipynb"


@pytest.mark.slow
def test_the_notebook_goes_from_the_papers_five_trucks_to_advice_on_a_file(tmp_path):
    import nbformat
    from nbclient import NotebookClient

    notebook = nbformat.read(NOTEBOOK, as_version=4)
    NotebookClient(notebook, timeout=200, resources={"metadata": {"path": tmp_path}}).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert not [output.text for output in outputs if output.get("name") == "stderr"]
    _, paper, _, _, figure, advice, choice = (output.data for output in outputs)
    assert "5 trucks formed 1 platoon and saved €63.00" in paper["text/html"]
    assert "image/png" in figure
    assert "<svg" in (tmp_path / "waiting.svg").read_text("utf-8")
    assert "<table" in advice["text/html"]
    verdict = json.loads((tmp_path / "outputs/advice/verdict.json").read_text("utf-8"))
    assert verdict["choice"]["release.policy"] in choice["text/plain"]
