"""Commands that plan."""

import sys
from pathlib import Path
from typing import Annotated, Literal

import typer

from bot.cli.common import (
    JsonOption,
    LanguageOption,
    PdfOption,
    SeedOption,
    opened,
    progress_bar,
    require_folder,
)
from bot.depot import COMMAND_LINE

Seconds = Annotated[float, typer.Option(min=0, max=86400, help="How long each search may take.")]
Iterations = Annotated[int | None, typer.Option(min=0, help="Stop by count, so that a seed repeats exactly.")]
DepotOption = Annotated[
    str | None, typer.Option(metavar="LAT,LON", help="The depot's place, for spreadsheets.")
]


def plan(
    files: Annotated[list[Path], typer.Argument(metavar="FILE...", help="A JSON problem, or spreadsheets.")],
    method: Literal["search", "cascade"] = "search",
    policy: Literal["top-up", "look-ahead"] = "top-up",
    seconds: Seconds = 10,
    seed: SeedOption = 0,
    iterations: Iterations = None,
    depot: DepotOption = None,
    as_json: JsonOption = False,
    pdf: PdfOption = None,
    language: LanguageOption = None,
) -> None:
    """Plan once, with no bot and no database."""
    from bot.cli.problem_files import read_problem
    from bot.planning.day_plan import DayPlan
    from planner import solve

    if (method, policy) == ("cascade", "look-ahead"):
        raise typer.BadParameter("--policy look-ahead needs --method search.")
    require_folder(pdf)
    problem, placeless = read_problem(files, depot)
    with progress_bar("Planning") as progress:
        made = solve(
            problem,
            method=method,
            policy=policy,
            seconds=seconds,
            seed=seed,
            iterations=iterations,
            progress=progress,
        )
    distances: Literal["great_circle", "table"] = "great_circle" if problem.km is None else "table"
    day_plan = DayPlan(problem, made, distances=distances, unplanned=dict.fromkeys(placeless, "no_place"))
    if pdf:
        from bot.pdf.plan import plan_pdf

        pdf.write_bytes(plan_pdf(day_plan, language or "en"))
    if as_json:
        print(made.model_dump_json(indent=1))
        if placeless:
            print(f"Not planned, for lack of a place: {', '.join(placeless)}", file=sys.stderr)
    else:
        from bot.cli.tables import print_plan

        print_plan(day_plan)


def send(
    today: Annotated[bool, typer.Option("--today", help="Plan today, not the next departure.")] = False,
    pdf: PdfOption = None,
) -> None:
    """Issue the next plan now, as /send does. It needs no network: the messages wait for the bot."""
    from bot.depot import schedule
    from bot.depot.home import Failure
    from bot.news.plans import announce
    from bot.planning import issue
    from bot.planning.draft import make_draft
    from bot.planning.inputs import prepare
    from bot.wording import notices

    require_folder(pdf)
    with opened() as depot:
        day = depot.today if today else schedule.to_send(depot, depot.now)
        schedule.require_plannable(depot, day)
        with progress_bar("Planning") as progress:
            draft = make_draft(prepare(depot, day), progress)
        with depot.db.transaction():
            if not issue.is_current(depot, draft):
                raise Failure("The depot changed during the search, so nothing was issued. Run this again.")
            announce(depot, issued := issue.issue(depot, draft, "send", COMMAND_LINE))
        day_plan = issued.day_plan
        print(notices.summary(day_plan))
        if pdf:
            from bot.pdf.plan import plan_pdf

            pdf.write_bytes(plan_pdf(day_plan, depot.settings.language))


def simulate(
    files: Annotated[
        list[Path] | None, typer.Argument(metavar="[FILE]...", help="By default, the stored depot.")
    ] = None,
    days: Annotated[int, typer.Option(min=1, max=3660)] = 28,
    seed: SeedOption = 0,
    seconds: Seconds = 2,
    iterations: Iterations = None,
    missing: Annotated[float, typer.Option(min=0, max=1, help="Share of reports never sent.")] = 0,
    miscounted: Annotated[float, typer.Option(min=0, max=1, help="Share of reports that are wrong.")] = 0,
    depot: DepotOption = None,
    as_json: JsonOption = False,
    pdf: PdfOption = None,
    language: LanguageOption = None,
) -> None:
    """Compare the cascade, the search and look-ahead over many days."""
    from bot.cli.problem_files import read_problem
    from bot.cli.tables import print_simulation
    from bot.planning.day_problem import typical_day
    from planner import simulation

    require_folder(pdf)
    if files:
        problem, _placeless = read_problem(files, depot)
    else:
        with opened() as stored:
            problem, language = typical_day(stored), language or stored.settings.language
    with progress_bar("Simulating") as progress:
        result = simulation.simulate(
            problem,
            days=days,
            seed=seed,
            seconds=seconds,
            iterations=iterations,
            missing=missing,
            miscounted=miscounted,
            progress=progress,
        )
    if pdf:
        from bot.pdf.simulation import simulation_pdf

        pdf.write_bytes(simulation_pdf(result, language or "en"))
    if as_json:
        print(result.model_dump_json(indent=1))
    else:
        print_simulation(result)
