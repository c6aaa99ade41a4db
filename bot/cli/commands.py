"""Every command, in the order of `--help`."""

from collections.abc import Callable

from bot.cli import board, data, planning, report, roads, running, service, setup, sheets

COMMANDS: dict[str, Callable[..., None]] = {
    "demo": running.demo,
    "init": setup.init,
    "import": sheets.import_,
    "set": setup.set_,
    "invite": setup.invite,
    "run": running.run,
    "board": board.board,
    "service": service.service,
    "plan": planning.plan,
    "send": planning.send,
    "simulate": planning.simulate,
    "report": report.report,
    "export": data.export,
    "roads": roads.roads,
    "backup": data.backup,
    "restore": data.restore,
    "doctor": running.doctor,
}
