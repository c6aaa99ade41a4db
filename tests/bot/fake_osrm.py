"""A road server on loopback."""

import json
from http.server import BaseHTTPRequestHandler, HTTPServer
from urllib.parse import parse_qs, urlsplit

ISLAND, OFF_MAP = (21.7, -82.8), (40.4, -3.7)


def metres(start, end):
    """Dearer northwards, so that a transposed table shows."""
    if (start == ISLAND) != (end == ISLAND):
        return None
    return 1000 * abs(end[0] - start[0]) * (2 if end[0] > start[0] else 1)


class FakeOsrm(HTTPServer):
    def __init__(self):
        super().__init__(("127.0.0.1", 0), Handler)
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.limit, self.paths, self.mishaps = 100, [], []

    def answer(self, path):
        self.paths.append(path)
        if self.mishaps:
            return self.mishaps.pop(0)
        url = urlsplit(path)
        points = [tuple(map(float, pair.split(",")))[::-1] for pair in url.path.split("/")[-1].split(";")]
        query = parse_qs(url.query)
        sources, destinations = (
            [points[int(n)] for n in query[end][0].split(";")] if end in query else points
            for end in ("sources", "destinations")
        )
        if len(sources) * len(destinations) > self.limit**2:
            return 400, {"code": "TooBig"}
        table = [[metres(start, end) for end in destinations] for start in sources]
        return 200, {
            "code": "Ok",
            "distances": table,
            "durations": [[cell and cell * 0.12 for cell in row] for row in table],
            "sources": [{"distance": 7e6 if point == OFF_MAP else 12} for point in sources],
        }


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        status, body = self.server.answer(self.path)
        self.send_response(status)
        self.end_headers()
        self.wfile.write(json.dumps(body).encode())

    def log_message(self, *_):
        pass
