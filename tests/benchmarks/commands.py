"""Whole commands, as processes."""

import tempfile
from pathlib import Path

from platoonhub.sim.report.tables import TABLES
from support.reference import a40, reference_folder
from support.running import COMMAND, flags, simulate

from .measuring import Figure, Skipped, process, python, ratio, seconds


def startup():
    for arguments in (["--help"], ["allocate", "--et", "2", "--fpt", "3"]):
        share = ratio(lambda arguments=arguments: process(COMMAND, *arguments), lambda: python("import mesa"))
        yield Figure(f"platoonhub {arguments[0]} / import mesa", share, at_most=1)


def year():
    if reference_folder() is None:
        raise Skipped("PLATOONHUB_REFERENCE_DATA is not set")
    settings = a40(reference_folder())
    with tempfile.TemporaryDirectory() as folder:

        def model_and_tables():
            results = simulate(settings)
            for name in TABLES:
                getattr(results, name).to_csv(Path(folder, f"{name}.csv"), index=False)

        whole = ratio(
            lambda: process(COMMAND, "run", *flags(settings), "--out", Path(folder, "run")), model_and_tables, 1
        )
        yield Figure("`run` on a year of the A40 / the model and to_csv", whole, at_most=2)
        yield Figure("its report / 5 MB", Path(folder, "run/report.html").stat().st_size / 5e6, at_most=1)


def workers():
    def comparing(count):
        with tempfile.TemporaryDirectory() as folder:
            return seconds(
                lambda: process(COMMAND, "compare", "--set", "hours=1000", "--workers", count, "--out", folder)
            )

    one = comparing(1)
    yield Figure(f"one worker / two, on a comparison of {one:.0f} s", one / comparing(2), at_least=1.6)


BENCHMARKS = [startup, year, workers]
