"""The commands' options and help."""

from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Option

from ..game import rule_names

app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None)
_FIRST_SCENARIOS = ["paper", "day", "road", "agreements", "gate-log", "network"]

Source = Annotated[str, Argument(metavar="[SCENARIO]", help="A TOML file, or a name from `platoonhub scenarios`.")]
Arrivals = Annotated[
    str | None, Option(metavar="FILE", help="Your traffic: a log, counts or a profile, as the file shows.")
]
Assignments = Annotated[
    list[str] | None,
    Option("--set", metavar="KEY=VALUE", help="Change a scenario key, as in --set negotiation.rule=even."),
]
Plugins = Annotated[
    list[Path] | None,
    Option(
        "--plugin", metavar="FILE", help="A Python file that registers your own rules, policies, models or metrics."
    ),
]
Hindsight = Annotated[
    bool, Option("--hindsight", help="Also find the best that a planner who knew all arrivals could do.")
]
Out = Annotated[Path | None, Option(metavar="DIR", help="Where to write. By default, a folder in outputs/.")]
Vary = Annotated[
    list[str] | None,
    Option(metavar="KEY=A,B,...", help="Values, or start:stop:step. Several make a grid, in place of the scenario's."),
]
Replications = Annotated[int | None, Option(metavar="N", help="Runs in each cell. By default, the scenario's or 20.")]
Workers = Annotated[int | None, Option(metavar="N", min=1, help="Local processes. By default, one a core.")]
Scheduler = Annotated[str | None, Option(metavar="ADDRESS", help="Run on a Dask cluster instead.")]
Uncertain = Annotated[
    list[str] | None, Option(metavar="KEY=LOW:HIGH", help="A guess. Each replication takes one value of it.")
]
RankBy = Annotated[str | None, Option(metavar="METRIC", help="A key of the summary. By default, net_per_truck_eur.")]
Margin = Annotated[float | None, Option(metavar="X", help="A difference too small to matter, in the metric's unit.")]


def _print_version(asked: bool) -> None:
    if asked:
        from importlib import metadata

        print(f"platoonhub {metadata.version('platoonhub')}")
        raise typer.Exit


@app.callback()
def platoonhub(
    version: Annotated[bool, Option("--version", callback=_print_version, help="Print the version.")] = False,
) -> None:
    """Simulate how diesel trucks (FPTs) and electric trucks (ETs) share the savings of platooning at a hub."""


@app.command()
def advise(
    file: Annotated[
        str | None,
        Argument(
            metavar="[FILE]", help="Your traffic (a log, counts, a profile or a network's trips), or a .toml scenario."
        ),
    ] = None,
    arrivals: Annotated[str | None, Option(metavar="FILE", help="Your traffic, also beside a scenario.")] = None,
    assignments: Assignments = None,
    vary: Vary = None,
    replications: Replications = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
    uncertain: Uncertain = None,
    rank_by: RankBy = None,
    margin: Margin = None,
    hindsight: Hindsight = False,
    plugins: Plugins = None,
    out: Out = None,
) -> None:
    """Say what platooning is worth on your traffic, when to send trucks off, and how to share."""
    from . import compare, inputs

    given = inputs.Inputs(*compare.split_source(file, arrivals), assignments or [], plugins or [], hindsight)
    question = compare.Question(vary or [], uncertain or [], replications, rank_by, margin)
    compare.compare(given, question, workers, scheduler, out, command="advise")


@app.command()
def run(
    scenario: Source = "day",
    arrivals: Arrivals = None,
    assignments: Assignments = None,
    hindsight: Hindsight = False,
    plugins: Plugins = None,
    out: Out = None,
) -> None:
    """Run one scenario, and write its tables and report."""
    from . import inputs, run

    run.run(inputs.Inputs(scenario, arrivals, assignments or [], plugins or [], hindsight), out)


@app.command()
def compare(
    scenario: Source = "day",
    arrivals: Arrivals = None,
    assignments: Assignments = None,
    vary: Vary = None,
    replications: Replications = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
    uncertain: Uncertain = None,
    rank_by: RankBy = None,
    margin: Margin = None,
    hindsight: Hindsight = False,
    plugins: Plugins = None,
    out: Out = None,
) -> None:
    """Compare rules or settings on the same trucks, with 95% intervals."""
    from . import compare, inputs

    given = inputs.Inputs(scenario, arrivals, assignments or [], plugins or [], hindsight)
    question = compare.Question(vary or [], uncertain or [], replications, rank_by, margin)
    compare.compare(given, question, workers, scheduler, out)


@app.command()
def serve(
    scenario: Source = "day",
    arrivals: Arrivals = None,
    assignments: Assignments = None,
    plugins: Plugins = None,
    host: Annotated[str, Option(metavar="H", help="The address to listen on. The page has no login.")] = "127.0.0.1",
    port: Annotated[int, Option(metavar="P", min=1, max=65535, help="The port to listen on.")] = 8765,
    no_open: Annotated[bool, Option("--no-open", help="Do not open a browser.")] = False,
) -> None:
    """Watch a hub in the browser."""
    from . import inputs, serve

    serve.serve(inputs.Inputs(scenario, arrivals, assignments or [], plugins or []), host, port, not no_open)


@app.command()
def allocate(
    et: Annotated[int | None, Option(metavar="N", min=0, help="Electric trucks.")] = None,
    fpt: Annotated[int | None, Option(metavar="N", min=0, help="Fuel-powered trucks.")] = None,
    savings: Annotated[
        str | None, Option(metavar="A,B,...", help="Instead, each truck's saving as a follower, in euros.")
    ] = None,
    rule: Annotated[str | None, Option(metavar="NAME", help=f"Show only one of: {', '.join(rule_names())}.")] = None,
    xi: Annotated[float | None, Option(metavar="SHARE", help="The leader's share under leader-share.")] = None,
    leader: Annotated[
        float, Option(metavar="X", help="What a truck saves in the lead, as a share of its saving in the middle.")
    ] = 0,
    tail: Annotated[float, Option(metavar="Y", help="Likewise in the last place.")] = 1,
    payoffs: Annotated[
        str | None, Option(metavar="A,B,...", help="A split of your own, ETs first: would it hold, or who would leave?")
    ] = None,
    figure: Annotated[Path | None, Option(metavar="FILE", help="Draw the core, as a .png, .svg or .pdf file.")] = None,
    explain: Annotated[
        bool, Option("--explain", help="For up to four trucks, work out each subgroup's value and the Shapley value.")
    ] = False,
    as_json: Annotated[bool, Option("--json", help="Print JSON.")] = False,
    plugins: Plugins = None,
) -> None:
    """Show how each rule shares one platoon's saving, and who would walk out."""
    from . import allocate, inputs

    scenario = inputs.Inputs("day", None, [], plugins or []).load()
    game, types = allocate.group(scenario, et, fpt, savings, leader, tail)
    request = allocate.Request(rule=rule, xi=xi, payoffs=payoffs, figure=figure, explain=explain, as_json=as_json)
    allocate.allocate(game, types, request)


@app.command()
def inspect(
    files: Annotated[list[str], Argument(metavar="FILE...", help="Your traffic, and the files of a network.")],
    assignments: Assignments = None,
) -> None:
    """Show how traffic or network files would be read, without simulating."""
    from . import inspect

    inspect.inspect(files, assignments or [])


@app.command()
def settle(
    file: Annotated[str, Argument(metavar="FILE", help="A row for each truck, with its platoon, type and carrier.")],
    scenario: Annotated[
        str | None, Option(metavar="NAME_OR_FILE", help="Bill by its terms, such as those of recommended.toml.")
    ] = None,
    rule: Annotated[
        str | None, Option(metavar="NAME", help="The rule that shares. By default, the scenario's or stable-fair.")
    ] = None,
    assignments: Assignments = None,
    plugins: Plugins = None,
    out: Out = None,
) -> None:
    """Say who owes what for platoons that really drove."""
    from . import inputs, settle

    settle.settle(file, inputs.Inputs(scenario or "", None, assignments or [], plugins or []), rule, out)


@app.command()
def paper(out: Out = None) -> None:
    """Recompute the paper's table, figures and claims."""
    from ..paper.report import PAPER_FILES, write_paper
    from ..report.folder import OutputFolder
    from .terminal import say

    folder = OutputFolder(out or Path("outputs", "paper-results"), "paper", PAPER_FILES)
    with folder.writing() as staging:
        findings = write_paper(staging)
    say(*findings, "", f"Report: {folder.path / 'report.html'}")


@app.command()
def scenarios(name: Annotated[str | None, Argument(metavar="[NAME]", help="The one to print.")] = None) -> None:
    """List the bundled scenarios, or print one to start from."""
    from platoonhub.scenarios.settings.loading import bundled_scenarios, bundled_text

    if name:
        print(bundled_text(name), end="")
        return
    purposes = bundled_scenarios()
    studies = [bundled for bundled in purposes if bundled.startswith("study-")]
    groups = {
        "To start with, as in `platoonhub run paper`:": _FIRST_SCENARIOS,
        "More:": [bundled for bundled in purposes if bundled not in (*_FIRST_SCENARIOS, *studies)],
        "Studies, as in `platoonhub compare study-notice`:": studies,
    }
    lines = []
    for heading, names in groups.items():
        width = max(map(len, names))
        lines += ["", heading, *(f"  {bundled:{width}}  {purposes[bundled]}" for bundled in names)]
    print(*lines[1:], sep="\n")
