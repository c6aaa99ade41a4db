"""Commands that set a depot up."""

from pathlib import Path
from typing import Annotated, Literal

import typer

from bot.cli.common import N_, about, on_terminal, opened, require_folder, say, terminal_language, worded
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
    from bot.depot import controls
    from bot.depot.home import Home
    from bot.depot.sample import load_sample
    from bot.language import _

    home = Home.find()
    is_new = not home.database.exists()
    home.create().close()
    with opened() as depot:
        if is_new:
            with depot.db.transaction():
                controls.set_up_new_depot(depot)
        if sample:
            with depot.db.transaction():
                load_sample(depot)
            say(_("The sample is loaded: the paper's trucks and stations, on an invented map."))
        if templates:
            say(_("Fill in {path}, then import it.", path=write_template(templates, depot.settings.language)))
        if on_terminal():
            FirstRun(home, depot).ask_all()
            return
    say(_("The database is {path}", path=home.database))
    say(
        _(
            "Next: `reparto import FILE` (`reparto init --templates .` writes one to fill in),\n"
            "`reparto set`, `reparto invite dispatcher`, and `reparto run` with REPARTO_TOKEN set."
        )
    )


@about(N_("Show the settings, or change one."))
def set_(
    key: Annotated[str | None, typer.Argument()] = None,
    value: Annotated[list[str] | None, typer.Argument()] = None,
) -> None:
    from bot.depot import controls, settings
    from bot.depot.home import Home
    from bot.wording.cautions import caution

    with opened() as depot:
        if key and value:
            with depot.db.transaction():
                controls.change_setting(depot, COMMAND_LINE, key, " ".join(value))
            if settings.key_named(key) == "language":
                Home.find().store_depot_language(depot.settings.language)
        for name in [settings.key_named(key)] if key else settings.KEYS:
            shown = settings.shown(depot.settings, name, terminal_language())
            print(f"{worded(settings.name_of(name)):21} {shown:28} {worded(settings.KEYS[name].meaning)}")
            if warning := caution(depot, name):
                say(warning, err=True)


@about(N_("Make a one-use invitation. `all` prints one for each station and truck that has nobody."))
def invite(
    role: Literal["dispatcher", "station", "driver", "all"],
    subject: Annotated[str, typer.Argument(metavar="[ID]", help=N_("The station or the truck."))] = "",
    pdf: Annotated[Path | None, typer.Option(metavar="FILE", help=N_("Write cards with QR codes."))] = None,
) -> None:
    from bot.cli.first_run import learn_bot_name
    from bot.depot import members
    from bot.depot.home import Home
    from bot.language import _, ngettext

    if pdf is None and role == "all":
        pdf = Path("invitations.pdf")
    require_folder(pdf)
    with opened() as depot:
        if pdf and not learn_bot_name(Home.find(), depot):
            text = _(
                "The cards have no QR codes, because the bot's name is not known until its token has "
                "reached Telegram."
            )
            say(text, err=True)
        with depot.db.transaction():
            if role == "all":
                made = members.invite_vacancies(depot)
            else:
                made = [members.invite(depot, members.find_post(depot, role, subject))]
        if pdf:
            from bot.pdf.invitations import invitations_pdf

            pdf.write_bytes(invitations_pdf(made, depot.settings.language))
            say(
                ngettext(
                    "Wrote {n} invitation to {path}", "Wrote {n} invitations to {path}", len(made), path=pdf
                )
            )
    if role != "all":
        (one,) = made
        say(_("Invitation: {title}. It works once, until {day}.", title=one.title, day=str(one.expires)))
        if one.link:
            say(_("Open {link} or send the bot /start and this code:", link=one.link))
        else:
            say(_("Send the bot /start and this code:"))
        print(one.code)
