"""Write the editor's pictures, by doing what the tutorial says. Run it with `make pictures`."""

import sys
import tempfile
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests"))
from support.editor import LAPTOP, Hand, chromium, serving

PICTURES = Path(__file__).parent / "pictures"


def bus_door(hand: Hand) -> None:
    hand.verdict(whole=True)
    hand.page.mouse.click(*hand.handle("pose-2"))
    hand.page.locator("#slider").fill("35")


def cabinet(hand: Hand) -> None:
    for tool, start, end in (
        ("Body", (0, 200), (20, -200)),
        ("Obstacle", (-300, 200), (-10, 180)),
        ("Obstacle", (-300, -200), (-10, -180)),
        ("Ground pivots", (-260, 140), (-80, -130)),
        ("Mount face", (0, 170), (0, -180)),
    ):
        hand.press(tool)
        hand.drag(start, end)
    for tool, at in (("Pose", (90, 150)), ("Pose", (60, 300)), ("Handle", (20, -180))):
        hand.press(tool)
        hand.click(*at)
    hand.click(10, -100)
    hand.type("body.mass", 4)
    hand.type("body.linkages", 2)
    assert hand.verdict(whole=True) == "passed"
    hand.press("Fit")


def main() -> None:
    scenes = (("editor", "bus-door", bus_door), ("tutorial", "cabinet.toml", cabinet))
    with tempfile.TemporaryDirectory() as scratch, chromium() as browser:
        (folder := Path(scratch) / "work").mkdir()
        for name, source, act in scenes:
            with serving(folder, source) as address:
                (page := browser.new_page(viewport=LAPTOP)).goto(address)
                act(Hand(page))
                page.screenshot(path=PICTURES / f"{name}.png")


if __name__ == "__main__":
    main()
