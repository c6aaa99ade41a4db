"""The paper's depot, on an invented map."""

from importlib.resources import files

from planner import Problem


def sample_problem() -> Problem:
    return Problem.model_validate_json((files("bot.depot") / "sample.json").read_bytes())
