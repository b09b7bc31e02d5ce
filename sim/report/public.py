"""What the commands draw and write, for callers from Python."""

import os
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure

from platoonhub.scenarios.settings.loading import input_files

from ..experiments.comparison import Comparison, findings_of
from ..hub import Results
from .comparison.report import Report
from .comparison.stored import load_comparison
from .core.figure import core_figure
from .folder import OutputFolder
from .run.report import sections, write_run
from .stored import load_run

__all__ = ["core_figure", "figures", "load_results", "write_results"]


def figures(results: Results | Comparison) -> dict[str, Figure]:
    """Return the report's figures, by the names of their files. Nothing is shown or saved.

    Args:
        results: Those of a run, or a comparison.

    >>> from platoonhub.sim.hub import HubModel
    >>> model = HubModel("paper")
    >>> model.run_model()
    >>> figures(model.results())["payoffs"].savefig("payoffs.pdf")
    """
    _require_results(results)
    if isinstance(results, Comparison):
        return Report(results).figures()
    return {section.name: section.figure for section in sections(results) if section.figure}


def write_results(results: Results | Comparison, folder: str | os.PathLike[str]) -> None:
    """Write what `platoonhub run` or `compare` writes, with the figures in the scenario's `report.figure_formats`.

    Args:
        results: Those of a run, or a comparison.
        folder: Where to write. Earlier results there are replaced whole, and no other file.

    >>> from platoonhub.sim.hub import HubModel
    >>> write_results(HubModel("paper").results(), "mine")
    >>> Path("mine/report.html").exists()
    True
    """
    _require_results(results)
    path = Path(folder)
    name = path.resolve().name
    if isinstance(results, Comparison):
        with OutputFolder(path, "compare", (), findings_of(results).design.input_files).writing() as staging:
            Report(results).write(name, staging)
    else:
        write_run(results, name, OutputFolder(path, "run", (), input_files(results.scenario)))


def load_results(folder: str | os.PathLike[str]) -> Any:
    """Return the `Results` of a run, or the `Comparison`, that a folder holds. No traffic file or plugin is needed.

    Args:
        folder: What a command or `write_results` wrote. One of an earlier release has that release's columns.

    >>> from platoonhub.sim.hub import HubModel
    >>> write_results(HubModel("paper").results(), "mine")
    >>> load_results("mine").scenario.arrivals.kind
    'batch'
    """
    path = Path(folder)
    is_comparison = (path / "runs.csv").exists() and not (path / "summary.json").exists()
    return load_comparison(path) if is_comparison else load_run(path)


def _require_results(given: object) -> None:
    if not isinstance(given, Results | Comparison):
        raise TypeError(f"Results or a Comparison are needed, as from model.results(), not a {type(given).__name__}.")
