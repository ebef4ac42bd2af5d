"""The editor in Chromium: from a pointer's move to the redrawn linkage, and on to the verdict."""

import sys
import tempfile
from statistics import median

from measuring import row, timed
from support.editor import LAPTOP, Hand, chromium, serving

# It resolves at the first frame that is drawn after the linkage of the next move has come.
WATCH = """() => { window.redrawn = new Promise((resolve) => {
  addEventListener("pointermove", ({ timeStamp }) => {
    const watcher = new MutationObserver(() => {
      watcher.disconnect();
      requestAnimationFrame(() => resolve(performance.now() - timeStamp));
    });
    watcher.observe(document.getElementById("linkage"), { childList: true });
  }, { once: true, capture: true });
}); }"""
CASES = (
    ("bus-door", "pose-2", "closed form", 50),
    ("four-poses", "pose-3", "closed form", 50),
    ("klann", "knee", "given", 50),
    ("walking-foot", "point-3", "four-bar fit", 150),
    ("bin-tipper", "pose-2", "four-bar fit", 150),
    ("bonnet", "pose-2", "six-bar fit", 150),
    ("walking-leg", "point-7", "six-bar fit", 150),
)


def moves(page, hand, handle):
    page.uncheck("#snap")
    x, y = hand.handle(handle)
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x, y - 4)
    page.wait_for_selector("#linkage:not(.stale)")
    for step in [5, 6, 7, 6, 5, 4] * 5:
        page.evaluate(WATCH)
        page.mouse.move(x, y - step)
        yield page.evaluate("redrawn")
    page.mouse.up()


def verdicts(page, hand):
    """For poses a few millimetres from the template's, and the template's own."""
    for way in (1, -1) * 3:
        x, y = hand.handle("pose-2")
        page.mouse.move(x, y)
        page.mouse.down()
        page.mouse.move(x, y + 6)
        page.mouse.move(x, y + 2 * way)
        page.wait_for_selector("#linkage:not(.stale)")
        page.mouse.up()
        seconds, verdict = timed(hand.verdict)
        assert page.locator("#linkage .part").count(), verdict
        yield seconds


def main():
    with chromium() as browser:
        for name, handle, kind, most in CASES:
            if sys.argv[1:] and name not in sys.argv:
                continue
            with tempfile.TemporaryDirectory() as folder, serving(folder, name) as address:
                (page := browser.new_page(viewport=LAPTOP)).goto(address)
                (hand := Hand(page)).verdict(whole=True)
                page.wait_for_timeout(4000)  # the kernels load
                figure = median(moves(page, hand, handle))
                row(f"{name} ({kind}): move to redraw", f"{figure:.0f} ms", f"under {most} ms")
                if name == "bus-door":
                    page.keyboard.press("Control+z")
                    hand.verdict(whole=True)
                    seconds = sorted(verdicts(page, hand))
                    figure = f"{median(seconds):.2f} s ({seconds[0]:.2f} to {seconds[-1]:.2f})"
                    row("bus-door: release to parts and verdict", figure, "under 2 s")
                page.close()


if __name__ == "__main__":
    main()
