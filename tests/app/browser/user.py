"""Someone at the app's page, who finds controls by their names."""

from urllib.parse import urlsplit

from tests.browser import SETTLED

LAPTOP = {"viewport": {"width": 1366, "height": 768}}
TABLET = {"viewport": {"width": 820, "height": 1180}, "has_touch": True, "is_mobile": True}

MAP = "(await import('/static/chart/view.js')).map"
_DROP = """([name, text]) => {
  const dataTransfer = new DataTransfer();
  dataTransfer.items.add(new File([text], name));
  for (const type of ["dragover", "drop"]) {
    document.body.dispatchEvent(new DragEvent(type, { dataTransfer, bubbles: true }));
  }
}"""
_IDLE = """async () => {
  do await new Promise(requestAnimationFrame);
  while (document.querySelector("[aria-busy=true], .toast.busy"));
}"""


class User:
    """`faults` gathers errors, dialogs, and requests to anywhere but loopback."""

    def __init__(self, browser, address, **device):
        self.context = browser.new_context(**device or LAPTOP, reduced_motion="reduce")
        self.page, self.faults = self.context.new_page(), []
        page, note = self.page, self.faults.append
        page.set_default_timeout(20_000)
        page.on("console", lambda message: message.type == "error" and note(message.text))
        page.on("pageerror", lambda error: note(error.stack or error.message))
        page.on("dialog", lambda dialog: (note(dialog.message), dialog.dismiss()))
        page.on("request", lambda sent: _is_local(sent.url) or note(sent.url))
        page.goto(address)
        self.wait()

    def wait(self):
        self.page.evaluate(_IDLE)

    def reload(self):
        self.page.reload()
        self.wait()

    def find(self, role, name, within="body"):
        return self.page.locator(within).get_by_role(role, name=name, exact=True)

    def press(self, name, within="body", role="button"):
        self.find(role, name, within).click()
        self.wait()

    def tab(self, name):
        self.page.get_by_role("tab", name=name).click()

    def field(self, label, within="body"):
        return self.page.locator(within).get_by_label(label, exact=True).locator("visible=true")

    def type(self, label, text, within="body"):
        field = self.field(label, within)
        field.fill(text)
        field.press("Enter")
        self.wait()

    def choose(self, label, option):
        self.field(label).select_option(label=option)
        self.wait()

    def keys(self, *keys):
        for key in keys:
            self.page.keyboard.press(key)
        self.wait()

    def drop(self, name, text):
        self.page.evaluate(_DROP, [name, text])
        self.wait()

    def map(self, expression):
        """Its value, where `map` is the page's map."""
        return self.page.evaluate(f"async () => {{ const map = {MAP}; return {expression}; }}")

    def pixel(self, at):
        self.page.evaluate(SETTLED)
        return self.map(f"map.toScreen({list(at)})")

    def click(self, *positions):
        for at in positions:
            self.page.mouse.click(*self.pixel(at))
        self.wait()

    def plan(self):
        self.find("button", "Plan").click()
        self.wait()
        self.find("button", "Plan").wait_for(timeout=300_000)  # it may have to compile


def _is_local(url):
    parts = urlsplit(url)
    return parts.scheme in ("data", "blob") or parts.hostname == "127.0.0.1"
