"""The README's animation, recorded from the real app."""

import io
from pathlib import Path
from typing import Any

from PIL import Image

from tests.browser import driver

#: The browser's window, and its width in the file.
SIZE, WIDTH = (1366, 768), 900


def record(browser: Any, url: str, path: Path) -> None:
    tab, frames, times = driver.Tab(browser, url, SIZE).ready(), [], []

    def shot(milliseconds: int) -> None:
        tab.page.wait_for_timeout(300)
        image = Image.open(io.BytesIO(tab.page.screenshot()))
        frames.append(image.resize((WIDTH, image.height * WIDTH // image.width), Image.LANCZOS))
        times.append(milliseconds)

    def step() -> None:
        tab.press("Step")
        for share in (0, 0.25, 0.5, 0.75, 1):
            tab.shown(".t-slider").fill(str(share))
            shot(120 if 0 < share < 1 else 700)

    tab.until("plot('Spectrum')")
    tab.press("Go past the transition")
    tab.reads("ray_rank", 7)
    tab.press("Reset")
    tab.press("Present")
    shot(1200)
    for _ in range(3):
        step()
    tab.press("Step")
    shot(3500)
    _save(frames, times, path)


def _save(frames: list[Image.Image], times: list[int], path: Path) -> None:
    """With one palette for all frames, so that the file holds only what changes."""
    height = frames[0].height
    strip = Image.new("RGB", (WIDTH, len(frames) * height))
    for j, frame in enumerate(frames):
        strip.paste(frame, (0, j * height))
    colours = strip.quantize(128, Image.Quantize.FASTOCTREE)
    first, *rest = (
        frame.convert("RGB").quantize(palette=colours, dither=Image.Dither.NONE) for frame in frames
    )
    first.save(path, save_all=True, append_images=rest, duration=times, loop=0)
