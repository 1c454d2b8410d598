"""A stand-in for the tile servers, on loopback."""

import io
import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

from PIL import Image


class StandIn(BaseHTTPRequestHandler):
    """Tiles of one colour at /HOST/z/x/y, none at /none/, and the server's page at /."""

    def do_GET(self):
        body = io.BytesIO()
        if self.path == "/":
            body.write(self.server.page.encode())
        else:
            self.server.asked.append((*self.path.split("/")[1:], self.headers["Referer"]))
            Image.new("RGB", (1, 1), self.server.colour).save(body, "PNG")
        self.send_response(404 if self.path.startswith("/none/") else 200)
        self.end_headers()
        self.wfile.write(body.getvalue() * (not self.path.startswith("/none/")))

    def log_message(self, *_):
        pass


@contextmanager
def tile_server(colour="#008000"):
    with ThreadingHTTPServer(("127.0.0.1", 0), StandIn) as own:
        own.url, own.colour, own.asked = f"http://127.0.0.1:{own.server_port}", colour, []
        own.handle_error = lambda *_: None  # a browser hangs up on tiles that leave the view
        threading.Thread(target=own.serve_forever, args=[0.02], daemon=True).start()
        try:
            yield own
        finally:
            own.shutdown()
