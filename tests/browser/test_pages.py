import pandas as pd
import pytest
from playwright.sync_api import expect

import explorer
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
    other.until("location.search.includes('step=1')")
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
    tab.press("▸ The ray's entries, spectrum and kernel")
    tab.sees("Kernel, as polynomials")
    tab.sees("That check passed with a margin")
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


def test_live_and_stored_trials_both_stay_and_an_overlay_goes_on(visit):
    tab = visit("?page=transition")
    tab.enter("Trials", 0)
    expect(tab.shown(".error")).to_contain_text("trials must be")
    tab.enter("Trials", 5000)
    tab.press("Start")
    tab.until("layer('Recovery rate', 'random').tip[0]?.includes('of 100 ') == false")
    tab.field("Overlay both rules").check()
    tab.until("layer('Recovery rate', 'atoms').x.length > 0")
    tab.sees("Running live")
    tab.press("Stop")
    tab.press("Show the stored trials")
    tab.sees("Stored results")
    tab.press("Show the live trials")
    tab.sees("Live results")
