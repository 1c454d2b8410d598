"""The app in a thread of the tests' process, and a client that talks to it as its page does."""

import http.client
import json
import secrets
import time
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import quote, urlsplit

from riskroute.app.server import Server
from riskroute.report.map.tiles import own_tiles

SITES = "id,lat,lon,value\nA,52.001,5.001,5\nB,52.004,5.002,7\nC,52.002,5.006,3\nD,51.998,5.003,4\n"


@contextmanager
def serving(folder, opening=None, tiles=None):
    """Yields its address. `tiles` is the {z}/{x}/{y} address of a stand-in for all providers."""
    names = {"street": "Street map", "satellite": "Satellite"}
    sources = tiles and [own_tiles(tiles) | {"id": id, "name": own} for id, own in names.items()]
    with Server(Path(folder), opening and Path(opening), 0, sources) as server:
        yield server.address


class Client:
    def __init__(self, address):
        self.host = urlsplit(address).netloc

    def send(self, method, path, body=None, headers=None):
        connection = http.client.HTTPConnection(self.host, timeout=300)
        try:
            connection.request(
                method, path, body, {"X-Riskroute": "1"} if headers is None else headers
            )
            reply = connection.getresponse()
            return reply.status, reply.headers, reply.read()
        finally:
            connection.close()

    def ask(self, method, path, body=None, status=200):
        found, _, content = self.send(method, f"/api/{path}", body)
        assert found == status, content[:2000]
        return json.loads(content) if status == 200 else json.loads(content)["error"]

    def get(self, path, status=200):
        return self.ask("GET", path, status=status)

    def post(self, route, /, status=200, **body):
        return self.ask("POST", route, json.dumps(body), status)

    def edit(self, op, status=200, **edit):
        return self.post("edit", status, edits=[{"op": op, **edit}])

    def set(self, field, value, status=200):
        return self.edit("set", status, field=field, value=value)

    def drop(self, files, status=200, **body):
        """`files` maps names to contents."""
        batch = secrets.token_hex(8)
        for name, content in files.items():
            content = content.encode() if isinstance(content, str) else content
            self.ask("PUT", f"uploads/{batch}/{quote(name, safe='')}", content)
        return self.post(f"uploads/{batch}", status, **body)

    def wait(self, until=lambda job: not job["running"]):
        while not until(job := self.get("job")):
            assert job["running"], job
            time.sleep(0.01)
        assert job["error"] is None
        return job

    def plan(self, seconds=0.05, **body):
        self.post("plan", seconds=seconds, **body)
        self.wait()
        return self.get("state")["plan"]

    def download(self, format, **body):
        offer = self.post("export", format=format, **body)
        status, _, content = self.send("GET", offer["url"])
        assert status == 200
        return offer, content


def point(lat, lon):
    return {"type": "Point", "coordinates": [lon, lat]}


def square(lat, lon, side=0.001):
    corners = [(0, 0), (side, 0), (side, side), (0, side), (0, 0)]
    return {"type": "Polygon", "coordinates": [[[lon + x, lat + y] for x, y in corners]]}
