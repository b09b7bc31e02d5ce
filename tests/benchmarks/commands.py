"""Whole commands, as processes."""

import tempfile
from pathlib import Path
from statistics import mean, median, stdev

from platoonhub.scenarios import load_scenario
from platoonhub.sim.experiments import compare
from platoonhub.sim.report import load_results
from platoonhub.sim.report.tables import TABLES
from support.reference import a40, reference_folder, roadside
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


def _on_one_worker_and_two(*arguments):
    with tempfile.TemporaryDirectory() as folder:
        return [
            seconds(lambda n=n: process(COMMAND, "compare", *arguments, "--workers", n, "--out", Path(folder, str(n))))
            for n in (1, 2)
        ]


def workers():
    one, two = _on_one_worker_and_two("--set", "hours=1000")
    yield Figure(f"one worker / two, on a comparison of {one:.0f} s", one / two, at_least=1.6)


def choose():
    if reference_folder() is None:
        raise Skipped("PLATOONHUB_REFERENCE_DATA is not set")
    one, two = _on_one_worker_and_two("choose", *flags(roadside(reference_folder())))
    yield Figure(f"`compare choose` on the roadside log: one worker / two ({two:.0f} s)", one / two, at_least=1.7)


def advise():
    if reference_folder() is None:
        raise Skipped("PLATOONHUB_REFERENCE_DATA is not set")
    log = flags(roadside(reference_folder()))
    with tempfile.TemporaryDirectory() as folder:

        def time_of(name, *arguments):
            return seconds(lambda: process(COMMAND, *arguments, *log, "--out", Path(folder, name)))

        choosing = time_of("choose", "compare", "choose")
        seeds = [{"seed": seed, "compare.guess_seed": seed} for seed in range(1, 6)]
        advising = median(time_of(str(both["seed"]), "advise", *flags(both)) for both in seeds)
        verdicts = [load_results(Path(folder, str(seed))).verdict for seed in range(1, 6)]
    yield Figure(
        f"`advise` ({advising:.0f} s) / `compare choose`, on the roadside log", advising / choosing, at_most=1 / 3
    )
    yield Figure("its different choices in 5 seeds", len({str(verdict["choice"]) for verdict in verdicts}), at_most=1)
    width = mean(verdict["high_eur"] - verdict["low_eur"] for verdict in verdicts)
    for name in ("net_per_truck_eur", "low_eur", "high_eur"):
        spread = stdev(verdict[name] for verdict in verdicts) / width
        yield Figure(f"the standard deviation of its {name} / the width of its range", spread, at_most=0.1)


def short_runs():
    def thousand_days():
        with tempfile.TemporaryDirectory() as folder:
            options = {"replications": 1000, "workers": 1, "checkpoint": Path(folder, "runs.jsonl")}
            compare(load_scenario("day"), {"negotiation.rule": ["shapley"]}, **options)

    share = ratio(thousand_days, lambda: simulate({"hours": 24_000}), 3)
    yield Figure("a comparison of 1,000 one-day runs / one run of 1,000 days", share, at_most=1.5)


BENCHMARKS = [startup, year, workers, choose, advise, short_runs]
