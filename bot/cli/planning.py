"""Commands that plan."""

import json
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from bot.cli.common import (
    N_,
    JsonOption,
    LanguageOption,
    PdfOption,
    SeedOption,
    about,
    opened,
    progress_bar,
    require_folder,
    say,
    spreadsheets,
    terminal_language,
)
from bot.cli.compiling import compile_search
from bot.cli.sheets import ColumnOption, told_by_flags
from bot.depot import COMMAND_LINE

if TYPE_CHECKING:
    from bot.wording.against import Against
    from planner import Plan, Problem
    from planner.hand_plan import Score

Seconds = Annotated[float, typer.Option(min=0, max=86400, help=N_("How long each search may take."))]
Iterations = Annotated[
    int | None, typer.Option(min=0, help=N_("Stop by count, so that a seed repeats exactly."))
]
DepotOption = Annotated[
    str | None, typer.Option(metavar="LAT,LON", help=N_("The depot's place, for spreadsheets."))
]


@about(N_("Plan once, with no bot and no database."))
def plan(
    files: Annotated[
        list[Path], typer.Argument(metavar="FILE...", help=N_("A JSON problem, or spreadsheets."))
    ],
    method: Literal["search", "cascade"] = "search",
    policy: Literal["top-up", "look-ahead"] = "top-up",
    seconds: Seconds = 10,
    seed: SeedOption = 0,
    iterations: Iterations = None,
    depot: DepotOption = None,
    columns: ColumnOption = None,
    against: Annotated[
        Path | None,
        typer.Option(
            metavar="SHEET", help=N_("Compare with a plan made by hand: truck, trip, station, units.")
        ),
    ] = None,
    as_json: JsonOption = False,
    pdf: PdfOption = None,
    language: LanguageOption = None,
) -> None:
    from bot.cli.problem_files import read_problem
    from bot.language import Refusal, _
    from bot.planning.day_plan import DayPlan
    from bot.wording.against import Against
    from planner import hand_plan, solve

    if (method, policy) == ("cascade", "look-ahead"):
        raise Refusal(_("--policy look-ahead needs --method search."))
    require_folder(pdf)
    problem, placeless = read_problem(files, depot, told_by_flags(columns))
    by_hand = _scored(against, problem) if against else None
    if method == "search":
        compile_search()
    with progress_bar(_("Planning")) as progress:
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
    beside = Against(problem, by_hand, hand_plan.score(problem, made)) if by_hand else None
    if pdf:
        from bot.pdf.against import against_pages
        from bot.pdf.plan import plan_pdf

        appendix = partial(against_pages, beside) if beside else None
        pdf.write_bytes(plan_pdf(day_plan, language or terminal_language(), appendix=appendix))
    if as_json:
        print(_plan_json(made, beside))
        if placeless:
            say(_("Not planned, for lack of a place: {names}", names=", ".join(placeless)), err=True)
    else:
        from bot.cli.tables import print_against, print_plan

        print_plan(day_plan)
        if beside:
            print_against(beside)


def _scored(path: Path, problem: "Problem") -> "Score":
    from bot.importing.files import read_own_plan
    from planner import hand_plan

    stops, remarks = read_own_plan(*spreadsheets([path])[0], problem)
    if remarks:
        say(remarks, err=True)
    return hand_plan.score(problem, hand_plan.timed(problem, stops))


def _plan_json(made: "Plan", beside: "Against | None") -> str:
    if beside is None:
        return made.model_dump_json(indent=1)
    ours = beside.ours.model_dump(mode="json", exclude={"routes"})
    against = beside.by_hand.model_dump(mode="json") | {"reparto": ours}
    return json.dumps(made.model_dump(mode="json") | {"against": against}, ensure_ascii=False, indent=1)


@about(N_("Issue the next plan now, as /send does. It needs no network: the messages wait for the bot."))
def send(
    today: Annotated[bool, typer.Option("--today", help=N_("Plan today, not the next departure."))] = False,
    pdf: PdfOption = None,
) -> None:
    from bot.depot import schedule
    from bot.depot.home import Failure
    from bot.language import _
    from bot.news.plans import announce
    from bot.planning import desk
    from bot.planning.draft import make_draft
    from bot.planning.inputs import prepare
    from bot.wording import notices

    require_folder(pdf)
    with opened() as depot:
        day = depot.today if today else schedule.to_send(depot, depot.now)
        schedule.require_plannable(depot, day)
        if depot.settings.method == "search":
            compile_search()
        with progress_bar(_("Planning")) as progress:
            draft = make_draft(prepare(depot, day), progress)
        try:
            with depot.db.transaction():
                issued = desk.send_unseen(depot, COMMAND_LINE, draft, "send")
                announce(depot, issued)
        except desk.Overtaken:
            overtaken = _("The depot changed during the search, so nothing was issued. Run this again.")
            raise Failure(overtaken) from None
        day_plan = issued.day_plan
        say(notices.summary(day_plan))
        if pdf:
            from bot.pdf.plan import plan_pdf

            pdf.write_bytes(plan_pdf(day_plan, depot.settings.language))


@about(N_("Compare the cascade, the search and look-ahead over many days."))
def simulate(
    files: Annotated[
        list[Path] | None, typer.Argument(metavar="[FILE]...", help=N_("By default, the stored depot."))
    ] = None,
    days: Annotated[int, typer.Option(min=1, max=3660)] = 28,
    seed: SeedOption = 0,
    seconds: Seconds = 2,
    iterations: Iterations = None,
    missing: Annotated[float, typer.Option(min=0, max=1, help=N_("Share of reports never sent."))] = 0,
    miscounted: Annotated[float, typer.Option(min=0, max=1, help=N_("Share of reports that are wrong."))] = 0,
    depot: DepotOption = None,
    columns: ColumnOption = None,
    as_json: JsonOption = False,
    pdf: PdfOption = None,
    language: LanguageOption = None,
) -> None:
    from bot.cli.problem_files import read_problem
    from bot.cli.tables import print_simulation
    from bot.language import _
    from bot.planning.day_problem import typical_day
    from planner import simulation

    require_folder(pdf)
    if files:
        problem, _placeless = read_problem(files, depot, told_by_flags(columns))
    else:
        with opened() as stored:
            problem, language = typical_day(stored), language or stored.settings.language
    compile_search()
    with progress_bar(_("Simulating")) as progress:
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

        pdf.write_bytes(simulation_pdf(result, language or terminal_language()))
    if as_json:
        print(result.model_dump_json(indent=1))
    else:
        print_simulation(result)
