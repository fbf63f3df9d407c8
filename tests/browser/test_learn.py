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


def test_a_word_lights_its_object_and_the_title_leads_on_a_phone(visit):
    tab = visit("?page=learn&lesson=7", size=(390, 844))
    expect(tab.shown("h2")).to_be_in_viewport(ratio=1)
    curves = tab.shown("[data-part=plane] [data-layer=curves]")
    tab.shown("[data-lights='plane/ghost']").first.hover()
    expect(curves).to_have_css("opacity", "0.2")
    tab.shown("[data-lights^='plane/curves']").first.hover()
    expect(curves).to_have_css("opacity", "1")


def test_the_slider_adds_the_atom_with_which_mixed_terms_survive(visit):
    tab = visit("?page=learn&lesson=9")
    tab.sees("0 of the 45 mixed terms")
    tab.shown(".s-slider input").fill("11")
    tab.sees("5 of the 55 mixed terms")
    tab.press("Reset the figure")
    tab.sees("Atoms s: 10")


def test_every_lesson_can_be_presented(visit):
    tab = visit("?page=learn&lesson=0", size=(1920, 1080))
    for lesson in lessons().values():
        expect(tab.shown("h2")).to_have_text(lesson.title)
        expect(tab.shown(".picture > svg, .picture > canvas").first).to_be_visible()
        tab.press("Present")
        expect(tab.shown(".stage:popover-open .picture").first).to_be_in_viewport(ratio=1)
        tab.press("Leave")
        tab.press("Next")


def test_present_shows_the_dimension_of_the_face_and_the_proof(visit):
    tab = visit("?example=rank-7&step=1", size=(1920, 1080))
    tab.sees("Is this ray from a measure?")
    tab.press("Present")
    tab.reads("face_dim", 1)
    tab.shown("[data-do=ask]").click()
    expect(tab.shown(".aside")).to_contain_text("Ray 1. No measure")
    expect(tab.shown(".aside")).to_contain_text("p = ")
    expect(tab.shown(".aside-chart .picture")).to_be_in_viewport(ratio=1)


def test_the_opening_page_shows_a_tetrahedron_and_nothing_idle(visit):
    tab = visit()
    tab.sees("leaves 3: a tetrahedron")
    expect(tab.field("Seed")).to_be_visible()
    idle = "[data-part=sum], [data-part=bars], .t-slider, [data-do=undo], .number input:disabled"
    expect(tab.shown(idle)).to_have_count(0)
    tab.press("Step")
    expect(tab.shown("[data-part=sum], [data-part=bars], .t-slider")).to_have_count(3)
    tab.press("2-D")
    tab.sees("A 2-D cut through a face of dimension 4")
