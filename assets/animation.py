"""Records the README's animation from the real app: python -m assets.animate"""

import io
import tempfile
from pathlib import Path

from PIL import Image

from tests.browser import driver

SIZE, WIDTH = (1366, 768), 900


def main() -> None:
    with (
        tempfile.TemporaryDirectory() as folder,
        driver.panel_serve(Path(folder) / "log") as (url, _),
        driver.chromium() as browser,
    ):
        tab, frames, times = driver.Tab(browser, url, SIZE).ready(), [], []
        page, box = tab.page, tab.shown(".stage[tabindex]").bounding_box()

        def shot(milliseconds: int) -> None:
            page.wait_for_timeout(300)
            image = Image.open(io.BytesIO(page.screenshot(clip={**box, "height": 620})))
            frames.append(image.resize((WIDTH, image.height * WIDTH // image.width), Image.LANCZOS))
            times.append(milliseconds)

        shot(900)
        page.mouse.move(*tab.spot("plane", -0.35, 0.8))
        page.mouse.down()
        for j in range(1, 7):
            page.mouse.move(*tab.spot("plane", -0.35 - 0.05 * j, 0.8 + 0.04 * j))
            shot(90)
        page.mouse.up()
        for _ in range(3):
            tab.press("Step")
            for share in (0, 0.2, 0.4, 0.6, 0.8, 1):
                tab.shown(".t-slider").fill(str(share))
                shot(110 if 0 < share < 1 else 600)
        tab.press("Step")
        shot(1500)
        tab.press("Go past the transition")
        tab.reads("ray_rank", 7)
        tab.press("Reset")
        for _ in range(4):
            tab.press("Step")
            shot(1100)
        times[-1] = 2500
    palette = Image.new("RGB", (WIDTH, 2 * frames[0].height))
    palette.paste(frames[9])
    palette.paste(frames[-1], (0, frames[0].height))
    colours = palette.quantize(128, Image.Quantize.FASTOCTREE)
    first, *rest = (
        f.convert("RGB").quantize(palette=colours, dither=Image.Dither.NONE) for f in frames
    )
    first.save(
        Path(__file__).with_name("decompose.gif"),
        save_all=True,
        append_images=rest,
        duration=times,
        loop=0,
    )


if __name__ == "__main__":
    main()
