from contextlib import suppress

import psutil
import pytest
from playwright.sync_api import expect


def test_type_mistype_change_the_order_step_and_reopen(visit):
    tab = visit()
    tab.field("Example").select_option(label="Minimise: A loose relaxation")
    expect(tab.shown(".minimum")).to_contain_text("Lower bound: -7 at order 2")
    assert len(tab.drawn("plane", "feasible")["x"]) > 50
    tab.field("Order").select_option("4")
    expect(tab.shown(".minimum")).to_contain_text("-7 at order 2, -5.508")
    tab.enter("Subject to", "")
    expect(tab.shown(".error")).to_contain_text("Add a ball")
    tab.enter("Minimise", "(u^2 - 1)^2 + <b>v")
    expect(tab.shown(".error")).to_contain_text("at character 15")
    expect(tab.field("Minimise")).to_have_value("(u^2 - 1)^2 + <b>v")
    tab.enter("Minimise", "(u^2 - 1)^2 + (v^2 - 4)^2")
    expect(tab.shown(".minimum")).to_contain_text("the minimum is 0, at 4 points")
    tab.sees("Step 0 of 4")
    tab.press("Step")
    tab.until("location.search.includes('step=1')")
    ray = tab.drawn("plane", "ray")
    assert (abs(ray["x"][0]), abs(ray["y"][0])) == (1, 2) and tab.drawn("plane", "levels")["x"]
    again = visit(tab.page.evaluate("location.search"))
    again.sees("Step 1 of 4")
    expect(again.field("Minimise")).to_have_value("(u^2 - 1)^2 + (v^2 - 4)^2")


def test_an_old_link_to_the_lessons_still_opens_lesson_one(visit):
    expect(visit("?page=learn&v=1").shown("h2")).to_have_text("Cones, faces and extreme rays")


LABELS_OF_AXES = """(title) => {
  const labels = (axes) => [...axes.querySelectorAll("text")]
  const axes = deep(".axes", (el) => labels(el).some((text) => text.textContent == title))
  return axes && labels(axes).map((text) => text.getBoundingClientRect().toJSON())
}"""


@pytest.mark.parametrize("name", ["y", "phi"])
def test_axis_titles_keep_clear_of_the_ticks(visit, name):
    tab = visit()
    tab.field("Example").select_option(label="Minimise: The six-hump camel")
    expect(tab.shown(".minimum")).to_contain_text("Optimal")
    tab.enter("Minimise", f"(a - 1)^2 + ({name} - 2)^2")
    tab.sees("Step 0 of 1")
    for title in (name, "row"):
        # One look at the page, since a redraw replaces the axes between two.
        *others, last = tab.page.wait_for_function(LABELS_OF_AXES, arg=title).json_value()
        assert len(others) > 5 and last["right"] < min(box["left"] for box in others) - 1, title


def test_a_pasted_block_is_read_shown_and_answered_with_its_scope(visit):
    tab = visit("?minimize=x^2")
    block = "maximize −x − y\nsubject to\n  x² − y² = 1\n  0 ≤ x − y ≤ 0.04"
    tab.field("Minimise").fill("")
    tab.field("Minimise").evaluate(
        """(input, text) => {
            const clipboardData = new DataTransfer();
            clipboardData.setData("text", text);
            const options = { clipboardData, bubbles: true, composed: true, cancelable: true };
            input.dispatchEvent(new ClipboardEvent("paste", options));
        }""",
        block,
    )
    tab.page.keyboard.press("Enter")
    expect(tab.shown(".minimum b")).to_contain_text("Optimal within the box")
    expect(tab.shown(".minimum b")).to_contain_text("the maximum is -25")
    expect(tab.shown(".minimum .reading")).to_contain_text(
        "maximise -x - y subject to x^2 - y^2 = 1, 0 <= x - y, x - y <= 0.04"
    )
    tab.sees("the solver's maximisers")
    tab.enter("Problem", "x^2")
    expect(tab.field("Minimise")).to_have_value("x^2")


def test_cancel_stops_a_long_solve_and_the_page_goes_on(visit):
    def solving():
        family = psutil.Process().children(recursive=True)
        return [
            p
            for p in family
            if p.is_running() and p.status() != "zombie" and "LokyProcess" in " ".join(p.cmdline())
        ]

    def wait_until(condition):
        for _ in range(600):
            with suppress(psutil.Error):
                if condition():
                    return
            tab.page.wait_for_timeout(50)
        raise AssertionError("It did not happen.")

    tab, before = visit("?minimize=x^2"), set(solving())
    tab.enter("Minimise", " + ".join(f"(x{j}^2 - 1)^2 + x{j}*x{(j + 1) % 12}" for j in range(12)))
    wait_until(lambda: set(solving()) - before)
    tab.press("Cancel")
    wait_until(lambda: not set(solving()) - before)
    tab.enter("Minimise", "(x - 3)^2")
    expect(tab.shown(".minimum .reading")).to_contain_text("minimise (x - 3)^2")
