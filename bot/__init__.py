"""The application: command line, Telegram link, chat, daily cycle and PDF. Nothing here is public API."""

__all__: list[str] = []
