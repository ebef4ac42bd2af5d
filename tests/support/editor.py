"""A running `cadlink edit`, and a hand on its page."""

import contextlib
import shutil
import subprocess
import sys

from playwright.sync_api import sync_playwright

BROWSER = next(
    filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None
)
_FLAGS = "background-networking", "component-update", "sync", "quic"
LAPTOP = {"width": 1366, "height": 700}


@contextlib.contextmanager
def chromium():
    with sync_playwright() as driver:
        flags = [*(f"--disable-{flag}" for flag in _FLAGS), "--enable-unsafe-swiftshader"]
        yield driver.chromium.launch(executable_path=BROWSER, args=flags)


@contextlib.contextmanager
def serving(folder, *arguments):
    """Gives the printed address."""
    command = [sys.executable, "-m", "cadlink", "edit", *map(str, arguments), "--no-browser"]
    with subprocess.Popen(command, cwd=folder, stdout=subprocess.PIPE, text=True) as server:
        try:
            yield server.stdout.readline().strip()
        finally:
            server.terminate()


class Hand:
    def __init__(self, page):
        self.page = page

    def on_screen(self, x, y):
        script = (
            "([x, y]) => { const p = new DOMPoint(x, y).matrixTransform(world.getScreenCTM());"
            "return [p.x, p.y]; }"
        )
        return self.page.evaluate(script, [x, y])

    def handle(self, name):
        self.page.wait_for_selector(f'[data-handle="{name}"]')
        script = (
            "(name) => { const box = [...document.querySelectorAll('[data-handle]')]"
            ".find((each) => each.dataset.handle == name).getBoundingClientRect();"
            "return [box.x + box.width / 2, box.y + box.height / 2]; }"
        )
        return self.page.evaluate(script, name)

    def drag(self, start, end, release=True, steps=5):
        """From a handle's name, or a point of the drawing, to a point."""
        self.page.mouse.move(
            *(self.handle(start) if isinstance(start, str) else self.on_screen(*start))
        )
        self.page.mouse.down()
        self.page.mouse.move(*self.on_screen(*end), steps=steps)
        if release:
            self.page.mouse.up()

    def click(self, x, y):
        self.page.mouse.click(*self.on_screen(x, y))

    def press(self, words):
        self.page.get_by_role("button", name=words, exact=True).first.click()

    def type(self, key, text, within="body"):
        field = self.page.locator(within).get_by_label(key, exact=True).first
        field.fill(str(text))
        field.press("Tab")

    def verdict(self, whole=False):
        """Waits for that of the present spec; with `whole`, also for the advice."""
        done = '[data-done="true"]' if whole else ':not([data-state="working"])'
        state = "(selector) => document.querySelector(selector)?.dataset.state"
        # A wait for the selector itself would look only twice a second.
        found = self.page.wait_for_function(
            state, arg=f"#verdict{done}", polling=15, timeout=90_000
        )
        return found.json_value()

    def save(self):
        self.page.keyboard.press("Control+s")
        self.page.wait_for_selector("#file-state:text-is('saved')")
