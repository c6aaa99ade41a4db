"""One person's Telegram app."""

import itertools
from dataclasses import dataclass

from bot.demo.telegram import BOT, Json, Sent, Telegram

_ids = itertools.count(1)


@dataclass
class Phone:
    telegram: Telegram
    id: int
    name: str
    language: str = "en"
    seen: int = 0

    @property
    def messages(self) -> list[Sent]:
        return self.telegram.by_chat[self.id]

    def unread(self) -> list[Sent]:
        fresh = self.messages[self.seen :]
        self.seen += len(fresh)
        return fresh

    def send(self, text: str = "", **fields: object) -> Json:
        message = {
            "message_id": next(_ids),
            "date": int(self.telegram.clock().timestamp()),
            "chat": {"id": self.id, "type": "private"},
            "from": self._user,
            **({"text": text} if text else {}),
            **fields,
        }
        self.telegram.push(message=message)
        return message

    def reply(self, to: Sent, text: str = "", **fields: object) -> Json:
        quoted = {"message_id": to.id, "date": 0, "chat": {"id": to.chat, "type": "private"}, "from": BOT}
        if to.buttons:
            keys = [[{"text": label, "callback_data": data}] for label, data in to.buttons.items()]
            quoted["reply_markup"] = {"inline_keyboard": keys}
        return self.send(text, reply_to_message=quoted | {"text": to.text}, **fields)

    def edit(self, message: Json, text: str) -> None:
        self.telegram.push(
            edited_message=message | {"text": text, "edit_date": int(self.telegram.clock().timestamp())}
        )

    def attach(self, name: str, content: bytes) -> None:
        file_id = f"file-{next(_ids)}"
        self.telegram.files[file_id] = content
        self.send(
            document={
                "file_id": file_id,
                "file_unique_id": file_id,
                "file_name": name,
                "file_size": len(content),
            }
        )

    def tap(self, data: str) -> None:
        self.telegram.push(
            callback_query={"id": str(next(_ids)), "from": self._user, "chat_instance": "1", "data": data}
        )

    @property
    def _user(self) -> Json:
        return {"id": self.id, "is_bot": False, "first_name": self.name, "language_code": self.language}
