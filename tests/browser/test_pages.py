import pandas as pd
import pytest
from playwright.sync_api import expect

import explorer
from explorer.ui.lessons.markdown import lessons
from tests.browser.driver import workers_of

STUDY = explorer.stored_study(n=3, d=2)


def settles(tab, condition):
    for _ in range(600):
        if condition():
            return
        tab.page.wait_for_timeout(100)
    pytest.fail("the condition never held")


def test_curves_grow_and_stop_stops_the_workers(visit, server, tmp_path):
    other, tab = visit(), visit("?page=transition&sweep_n=5")
    tab.sees("Stored results")
    tab.enter("Trials", 5000)
    tab.press("Start")
    tab.sees("Running live")
    tab.until("layer('Recovery rate', 'random').x.length == 20")
    first = tab.layer("Recovery rate", "random")["tip"][0]
    tab.until("tip => layer('Recovery rate', 'random').tip[0] != tip", first)
    assert workers_of(server[1])
    other.press("Step")
    other.sees("Step 1 of 5")
    tab.press("Stop")
    tab.sees("Live results, stopped")
    settles(tab, lambda: not workers_of(server[1]))
    summary = pd.read_csv(tab.download("Summary (.csv)", tmp_path), index_col="s")
    assert (
        list(summary.index) == list(range(2, 22)) and summary.rate[2] == 1 and summary.rate[21] == 0
    )


def test_closing_a_tab_ends_its_workers(visit, server):
    other, tab = visit(), visit("?page=ranks&sweep_n=6")
    tab.enter("Trials", 5000)
    tab.press("Start")
    settles(tab, lambda: workers_of(server[1]))
    tab.page.close()
    settles(other, lambda: not workers_of(server[1]))


def test_a_click_on_the_curve_opens_that_trial(visit):
    tab = visit("?page=transition&sweep_compare=1")
    assert tab.layer("Recovery rate", "atoms")["y"][5] == 1
    tab.click_at("Recovery rate", 7, STUDY.summary.rate[7])
    missed = STUDY.trials.query("s == 7 and outcome == 'not recovered'").iloc[0]
    tab.sees(f"Step 0 of {len(missed.ranks)}")
    expect(tab.field("Seed")).to_have_value(str(missed.seed))
    tab.press("Run to end")
    tab.reads("ray_rank", 6)


def test_ray_ranks_play_inspect_and_open(visit, tmp_path):
    tab = visit("?page=ranks")
    tab.sees("Kernel, as polynomials")
    tab.sees("misses a second by a margin")
    assert explorer.decompose(*explorer.load(tab.download("Download ray", tmp_path))).ray_ranks == [
        6
    ]
    tab.press("Play")
    tab.sees("Ranks of the rays, s=3")
    tab.press("Pause")
    tab.slide("s-slider", 7 / 8)
    tab.sees("Ranks of the rays, s=9")
    tab.click_at("Rank against seed", 40, 6)
    tab.reads("ray_rank", 6)
    expect(tab.field("Seed")).to_have_value(str(STUDY.experiment.trial_seed(9, 40)))
    tab.press("Ray ranks")
    tab.click_at("Ranks of the rays", 1, 10)
    tab.reads("ray_rank", 1)
    expect(tab.field("Seed")).to_have_value(str(STUDY.experiment.trial_seed(9, 0)))


def test_every_lesson_renders_offline(visit):
    tab = visit("?page=learn")
    for number, lesson in lessons().items():
        tab.press(f"{number}. {lesson.title}")
        expect(tab.shown("h2")).to_have_text(lesson.title)
        expect(tab.shown("mjx-container svg").first).to_be_visible()
        expect(tab.shown("canvas").first).to_be_visible()
        assert not tab.page.locator("[data-mjx-error]").count()
        tab.press("▸ Reveal the answer")
        expect(tab.shown(".answer")).to_have_text(lesson.answer)
    assert tab.query["lesson"] == "6"


@pytest.mark.parametrize("size", [(1024, 768), (390, 844)])
def test_no_page_is_wider_than_the_screen(visit, size):
    tab = visit("?step=1", size=size)
    for page, title in [
        ("Decompose", "Faces along"),
        ("Phase transition", "Why there"),
        ("Ray ranks", "Rank against step"),
        ("Learn", "Spectrum"),
    ]:
        tab.press(page)
        tab.until("title => plot(title)", title)
        tab.until(
            "views((m, v) => 'sizing_mode' in m && v.el.getBoundingClientRect().right > "
            "innerWidth + 1).length == 0"
        )


def test_the_first_screen_holds_the_whole_step(visit):
    tab = visit("?example=cube&step=2")
    for selector in (".counter", ".readouts", ".verdict", ".t-slider"):
        expect(tab.shown(selector)).to_be_in_viewport(ratio=1)
    assert tab.page.evaluate("plot('The face').el.getBoundingClientRect().bottom") < 900
