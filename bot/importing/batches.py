"""The files that a dispatcher sends together, which get one preview and one yes."""

from collections.abc import Mapping, Sequence
from datetime import datetime
from typing import Any, NamedTuple, Self

from pydantic import BaseModel

from bot.importing.files import SheetRefusal, read_files
from storage.sheets import Doubt, Known, Sheets, Told


class SentFile(BaseModel):
    """A file that Telegram holds."""

    file: str  # Telegram's id for it
    name: str
    at: datetime


class Batch(BaseModel):
    """Some files, and all that has been answered about them. It waits in a task or in a question."""

    topic: str  # of its questions, each of which replaces the one before
    files: list[SentFile]
    earlier: list[SentFile] = []  # previewed a moment before these came, and not yet answered
    told: Told = Told()
    confirmed: bool = False

    @classmethod
    def stored_as(cls, details: Mapping[str, Any]) -> Self:
        """From a task or a question. Formats 1 and 2 stored one file, with its fields beside the answers."""
        if "files" not in details:
            details = {**details, "topic": f"import {details['name']}", "files": [details]}
        return cls.model_validate(details)

    @property
    def details(self) -> dict[str, Any]:
        """For a task or a question to store."""
        return self.model_dump(mode="json")

    @property
    def sent_at(self) -> datetime:
        """When its undated counts were taken: the earliest, so that none buries a later report."""
        return min(file.at for file in self.files)

    def but(self, **changes: object) -> Self:
        """A copy with those fields changed."""
        return self.model_copy(update=changes)


class BatchReading(NamedTuple):
    """What came of reading a batch: its sheets, or else a doubt that has to be settled first."""

    batch: Batch  # of just the files that were read
    outcome: Sheets | Doubt
    set_aside: Sequence[SentFile] = ()


def read_batch(batch: Batch, contents: Mapping[str, bytes], known: Known) -> BatchReading:
    """Reads the files, whose contents are given by id. Earlier ones that they contradict are set aside."""
    whole = batch.but(files=[*batch.earlier, *batch.files], earlier=[])
    try:
        return BatchReading(whole, _outcome(whole, contents, known))
    except SheetRefusal as refusal:
        if not batch.earlier or not refusal.is_between_files:
            raise
    newer = batch.but(earlier=[], told=Told())
    return BatchReading(newer, _outcome(newer, contents, known), batch.earlier)


def _outcome(batch: Batch, contents: Mapping[str, bytes], known: Known) -> Sheets | Doubt:
    names = {contents[file.file]: file.name for file in batch.files}  # one that came twice is read once
    try:
        sheets = read_files([(name, content) for content, name in names.items()], known, batch.told)
    except SheetRefusal as refusal:
        if batch.confirmed or refusal.is_between_files or not refusal.doubts:
            raise
        return refusal.doubts[0]
    if sheets.doubts and not batch.confirmed:
        return sheets.doubts[0]
    return sheets
