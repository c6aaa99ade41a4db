"""Commands that set a depot up."""

import sys
from pathlib import Path
from typing import Annotated, Literal

import typer

from bot.cli.common import N_, about, opened, require_folder
from bot.depot import COMMAND_LINE


@about(N_("Make the database. On a terminal, ask for what the bot needs."))
def init(
    sample: Annotated[
        bool, typer.Option("--sample", help=N_("Load the paper's 13 trucks and 70 stations."))
    ] = False,
    templates: Annotated[
        Path | None, typer.Option(metavar="DIR", help=N_("Write a workbook to fill in."))
    ] = None,
) -> None:
    from bot.cli.first_run import FirstRun, write_template
    from bot.depot.home import Home
    from bot.depot.sample import load_sample

    home = Home.find()
    home.create().close()
    with opened() as depot:
        if sample:
            with depot.db.transaction():
                load_sample(depot)
            print("The sample is loaded: the paper's trucks and stations, on an invented map.")
        if templates:
            print(f"Fill in {write_template(templates, depot.settings.language)}, then import it.")
        print(f"The database is {home.database}")
        if on_terminal():
            FirstRun(home, depot).ask_all()
        else:
            print("Next: `reparto import FILE` (`reparto init --templates .` writes one to fill in),")
            print("`reparto set`, `reparto invite dispatcher`, and `reparto run` with REPARTO_TOKEN set.")


def on_terminal() -> bool:
    return bool(sys.stdin) and sys.stdin.isatty() and sys.stdout.isatty()


@about(N_("Show the settings, or change one."))
def set_(
    key: Annotated[str | None, typer.Argument()] = None,
    value: Annotated[list[str] | None, typer.Argument()] = None,
) -> None:
    from bot.depot import controls, settings

    with opened() as depot:
        if key and value:
            with depot.db.transaction():
                controls.change_setting(depot, COMMAND_LINE, key, " ".join(value))
        for name in [settings.key_named(key)] if key else settings.KEYS:
            print(f"{name:21} {settings.shown(depot.settings, name):28} {settings.KEYS[name].meaning}")


@about(N_("Make a one-use invitation. `all` prints one for each station and truck that has nobody."))
def invite(
    role: Literal["dispatcher", "station", "driver", "all"],
    subject: Annotated[str, typer.Argument(metavar="[ID]", help=N_("The station or the truck."))] = "",
    pdf: Annotated[Path | None, typer.Option(metavar="FILE", help=N_("Write cards with QR codes."))] = None,
) -> None:
    from bot.cli.first_run import learn_bot_name
    from bot.depot import members
    from bot.depot.home import Home

    pdf = pdf or (Path("invitations.pdf") if role == "all" else None)
    require_folder(pdf)
    with opened() as depot:
        if pdf and not learn_bot_name(Home.find(), depot):
            print(
                "The cards have no QR codes, because the bot's name is not known until its token has "
                "reached Telegram.",
                file=sys.stderr,
            )
        with depot.db.transaction():
            made = (
                members.invite_vacancies(depot)
                if role == "all"
                else [members.invite(depot, members.find_post(depot, role, subject))]
            )
        if pdf:
            from bot.pdf.invitations import invitations_pdf

            pdf.write_bytes(invitations_pdf(made, depot.settings.language))
            print(f"Wrote {len(made)} invitations to {pdf}")
    if role != "all":
        (one,) = made
        print(f"Invitation: {one.title}. It works once, until {one.expires}.")
        print(
            f"Open {one.link} or send the bot /start and this code:"
            if one.link
            else "Send the bot /start and this code:"
        )
        print(one.code)
