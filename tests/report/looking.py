"""Looks at a page's map as a reader would. Places are on the scene's plane."""

import io

from PIL import Image

from tests.browser import SETTLED

_ON_SCREEN = """([x, y]) => {
    const box = map.box.getBoundingClientRect();
    return [Math.round(box.left) + map.view.x(x), Math.round(box.top) + map.view.y(y)];
}"""


def on_screen(page, at):
    return page.evaluate(_ON_SCREEN, list(at))


def site_at(page, row):
    return page.evaluate(f"plan.sites.at.slice({2 * row}, {2 * row + 2})")


def hover(page, at):
    page.mouse.move(*on_screen(page, at))
    return page.inner_text(".rr-tip")


def colours_at(page, *places):
    page.evaluate(SETTLED)
    xs, ys = zip(*(map(int, on_screen(page, at)) for at in places), strict=True)
    left, top = min(xs), min(ys)
    clip = {"x": left, "y": top, "width": max(xs) - left + 1, "height": max(ys) - top + 1}
    seen = Image.open(io.BytesIO(page.screenshot(clip=clip))).convert("RGB")
    return [list(seen.getpixel((x - left, y - top))) for x, y in zip(xs, ys, strict=True)]


def ink_at(page, *places):
    return [765 - sum(colour) for colour in colours_at(page, *places)]
