"""The few parts of a Telegram update that the bot reads. All else is ignored, so new fields break nothing."""

import re
from datetime import datetime
from typing import Literal, NamedTuple

from pydantic import BaseModel, Field, model_validator

from bot.chat import rich_text
from bot.parsing.words import fold

ANONYMOUS = frozenset({1087968824, 136817688, 777000})  # shared by group admins, channels and Telegram
_MEDIA = {
    "photo",
    "voice",
    "audio",
    "video",
    "video_note",
    "animation",
    "document",
    "contact",
    "location",
    "poll",
    "story",
    "checklist",  # things to do, which must not be read as things done
    "live_photo",
    "paid_media",
    "game",
    "invoice",
    "giveaway",
    "giveaway_winners",
}


class User(BaseModel):
    id: int
    is_bot: bool = False
    first_name: str = ""
    last_name: str = ""
    language_code: str = ""


class Chat(BaseModel):
    id: int
    type: str = "private"


class Location(BaseModel):
    latitude: float
    longitude: float
    horizontal_accuracy: float = 0  # metres; a pin that was put by hand has none


class Document(BaseModel):
    file_id: str
    file_name: str = "file"
    file_size: int = 0


class InlineKey(BaseModel):
    callback_data: str = ""


class InlineKeyboard(BaseModel):
    inline_keyboard: list[list[InlineKey]] = []


class Quoted(BaseModel):
    message_id: int
    reply_markup: InlineKeyboard = InlineKeyboard()


class Message(BaseModel):
    message_id: int
    date: datetime
    chat: Chat
    sender: User | None = Field(default=None, alias="from")
    text: str = ""
    caption: str = ""
    location: Location | None = None
    document: Document | None = None
    forward_origin: object = None
    reply_to_message: Quoted | None = None
    holds: Literal["media", "sticker"] | None = None  # besides any text

    @model_validator(mode="before")
    @classmethod
    def _note_contents(cls, raw: object) -> object:
        if not isinstance(raw, dict):
            return raw
        noted: dict[str, object] = {"holds": None}
        if raw.keys() & _MEDIA:
            noted["holds"] = "media"
        elif raw.keys() & {"sticker", "dice"}:
            noted["holds"] = "sticker"
        elif "rich_message" in raw:
            noted["text"] = text = rich_text.plain(raw["rich_message"])
            if not text or rich_text.has_media(raw["rich_message"]):
                noted["holds"] = "media"
        return raw | noted

    @property
    def words(self) -> str:
        """Its text, or its attachment's caption."""
        return self.text or self.caption


class CallbackQuery(BaseModel):
    id: str
    sender: User = Field(alias="from")
    data: str = ""


class Membership(BaseModel):
    status: str


class MembershipChange(BaseModel):
    chat: Chat
    new_chat_member: Membership


class Update(BaseModel):
    message: Message | None = None
    edited_message: Message | None = None
    callback_query: CallbackQuery | None = None
    my_chat_member: MembershipChange | None = None


class Typed(NamedTuple):
    name: str
    addressee: str  # the bot named after an @, in a group
    arguments: str


def command_in(text: str) -> Typed | None:
    """Read by hand, because Telegram's own marking misses `/stock120`, `/ stock` and `/envío`."""
    found = re.fullmatch(r"[\s\u200b-\u200f]*/ ?([^\W\d_]+)_?(?:@(\w+))?(.*)", text, re.DOTALL)
    return (
        Typed(fold(found[1]), (found[2] or "").lower(), found[3].strip().lstrip(":=,").strip())
        if found
        else None
    )
