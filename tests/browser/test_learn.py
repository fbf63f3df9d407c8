from playwright.sync_api import expect

from explorer.ui.lessons.markdown import lessons


def test_next_leads_through_every_lesson_to_the_glossary(visit):
    tab = visit("?page=learn&lesson=0")
    for lesson in lessons().values():
        expect(tab.shown("h2")).to_have_text(lesson.title)
        expect(tab.shown("math").first).to_be_visible()
        expect(tab.shown("canvas, .picture > svg").first).to_be_visible()
        tab.shown("summary").filter(has_text="Reveal the answer").click()
        expect(tab.shown(".answer")).to_be_visible()
        tab.press("Next")
    expect(tab.shown("h2")).to_have_text("Glossary")
    tab.until("location.search.includes('lesson=glossary')")


def test_the_moment_matrix_lights_its_equal_entries_and_resets(visit):
    tab = visit("?page=learn&lesson=3")
    tab.sees("m = 21 − 15 = 6 equations")
    cells = tab.shown(".hankel td[class]")
    cells.nth(7).hover()
    lit = (
        "(all) => all.flatMap((el, j) => "
        "getComputedStyle(el).backgroundColor.endsWith(', 0)') ? [] : j)"
    )
    assert cells.evaluate_all(lit) == [3, 7, 18]
    tab.press("Add atom")
    tab.sees("X splits into 4 atoms")
    tab.press("Reset the figure")
    tab.sees("X splits into 3 atoms")
    tab.press("Hankel pattern")
    tab.sees("two entries equal when they hold the same moment")
    tab.press("Open the glossary")
    expect(tab.shown("h2")).to_have_text("Glossary")


def test_lesson_four_shows_a_simplex_that_turns(visit):
    tab = visit("?page=learn&lesson=4")
    tab.sees("dimension 4. Fixing the trace at 1 leaves 3: a tetrahedron")
    corner = "picture('section').marks.find((mark) => mark.name == 'a').x"
    before, box = tab.page.evaluate(corner), tab.shown("canvas").bounding_box()
    tab.page.mouse.move(box["x"] + 20, box["y"] + 20)
    tab.page.mouse.down()
    tab.page.mouse.move(box["x"] + 120, box["y"] + 20, steps=3)
    tab.page.mouse.up()
    assert abs(tab.page.evaluate(corner) - before) > 5
    for _ in range(3):
        tab.press("Add atom")
    tab.sees("X has rank 7, so X is not flat")
    tab.sees("X splits into 7 atoms, and in no other way")
