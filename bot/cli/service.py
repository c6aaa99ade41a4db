"""`reparto service`: the file that has the system start this installation's bot, and start it again."""

import getpass
import os
import shlex
import sys
from pathlib import Path
from typing import Annotated, Literal

import typer

from bot.cli.common import N_, about, opened, require_folder, say

CARRIED_OVER = {  # in capitals or not
    "REPARTO_API_URL",
    "HTTPS_PROXY",
    "HTTP_PROXY",
    "ALL_PROXY",
    "NO_PROXY",
    "SSL_CERT_FILE",
    "SSL_CERT_DIR",
    "NUMBA_CACHE_DIR",
}

UNIT = """\
[Unit]
Description=Reparto delivery bot
# No wait for the network: the bot starts without it and keeps trying.
After=network.target
StartLimitIntervalSec=0

[Service]
User={user}
{environment}
ExecStart={python} -m bot run
Restart=always
RestartSec=10
NoNewPrivileges=true
ProtectSystem=full

[Install]
WantedBy=multi-user.target
"""

# By default a task is stopped after three days or on battery. One that has ended is started again by
# the repetition, and S4U runs it with nobody logged in and no stored password.
TASK = """\
<?xml version="1.0" encoding="UTF-16"?>
<Task version="1.2" xmlns="http://schemas.microsoft.com/windows/2004/02/mit/task">
  <RegistrationInfo><Description>Reparto delivery bot</Description></RegistrationInfo>
  <Triggers>
    <BootTrigger/>
    <TimeTrigger>
      <Repetition><Interval>PT5M</Interval></Repetition>
      <StartBoundary>2000-01-01T00:00:00</StartBoundary>
    </TimeTrigger>
  </Triggers>
  <Principals>
    <Principal id="Owner"><UserId>{user}</UserId><LogonType>S4U</LogonType></Principal>
  </Principals>
  <Settings>
    <MultipleInstancesPolicy>IgnoreNew</MultipleInstancesPolicy>
    <DisallowStartIfOnBatteries>false</DisallowStartIfOnBatteries>
    <StopIfGoingOnBatteries>false</StopIfGoingOnBatteries>
    <StartWhenAvailable>true</StartWhenAvailable>
    <ExecutionTimeLimit>PT0S</ExecutionTimeLimit>
    <Priority>5</Priority>
  </Settings>
  <Actions Context="Owner">
    <Exec><Command>{python}</Command><Arguments>{arguments}</Arguments></Exec>
  </Actions>
</Task>
"""


@about(N_("Have the bot start with the computer. Writes the file for that, and says how to switch it on."))
def service(
    system: Annotated[
        Literal["systemd", "windows"] | None, typer.Option(help=N_("By default, this computer's."))
    ] = None,
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help=N_("By default, in the data folder."))
    ] = None,
) -> None:
    from bot.cli.reach import out_of_reach
    from bot.depot.home import Home
    from bot.language import Refusal, _

    require_folder(out)
    home = Home(Home.find().path.absolute())
    with opened():
        home.store_token(home.token())  # a service does not see this terminal's REPARTO_TOKEN
    variables = {name: value for name, value in os.environ.items() if value and name.upper() in CARRIED_OVER}
    if system is None and sys.platform == "win32":
        system = "windows"
    if system == "windows":
        if trouble := out_of_reach(home):
            raise Refusal(trouble)
        path = _write(out or home.path / "reparto-task.xml", _task(home.path), "utf-16")
        say(_("Wrote {path}. To switch it on, open the Command Prompt as administrator and run:", path=path))
        for name in variables:
            print(f'  setx {name} "{variables[name]}"')
        print(f'  schtasks /Create /F /TN Reparto /XML "{path}"\n  schtasks /Run /TN Reparto')
    else:
        unit = _unit({"REPARTO_HOME": str(home.path), **variables})
        path = _write(out or home.path / "reparto.service", unit, "utf-8")
        say(_("Wrote {path}. To switch it on, run:", path=path))
        print(f"  sudo install -m 600 {shlex.quote(str(path))} /etc/systemd/system/reparto.service")
        print("  sudo systemctl daemon-reload\n  sudo systemctl enable --now reparto")
    say(_("Stop any `reparto run` first. The bot's log is {path}", path=home.log))


def _write(path: Path, text: str, encoding: str) -> Path:
    path.touch(mode=0o600)  # a proxy's address may hold a password
    path.write_text(text, encoding)
    return path.absolute()


def _unit(variables: dict[str, str]) -> str:
    def quoted(text: str) -> str:
        return '"' + text.replace("\\", "\\\\").replace('"', '\\"').replace("%", "%%") + '"'

    environment = "\n".join(f"Environment={quoted(f'{name}={value}')}" for name, value in variables.items())
    return UNIT.format(user=getpass.getuser(), environment=environment, python=quoted(sys.executable))


def _task(home: Path) -> str:
    """A task has no variables of its own, so the data folder is an argument."""
    from html import escape
    from subprocess import list2cmdline

    user = "\\".join(filter(None, (os.environ.get("USERDOMAIN"), getpass.getuser())))
    arguments = list2cmdline(["-m", "bot", "run", "--home", str(home)])
    return TASK.format(user=escape(user), python=escape(sys.executable), arguments=escape(arguments))
