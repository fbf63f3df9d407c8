"""Every number that a lesson states, and the format of its file."""

import re

import pytest

import explorer
from explorer.ui.lessons import glossary
from explorer.ui.lessons.markdown import FILES, lessons, read_lesson
from tests import oracles


def test_lesson_three_counts():
    cone = explorer.MomentCone(n=2, d=2)
    results = {
        s: explorer.decompose(oracles.planted_matrix(cone, s, 1)[0], cone) for s in (3, 4, 5)
    }
    assert [result.unique for result in results.values()] == [True, True, False]
    assert (results[5].steps[0].face_rank, results[5].steps[0].face_dim) == (5, 9)
    assert lessons()[3].answer.startswith("Up to 4.")


def test_lesson_six_observation():
    study = explorer.stored_study(n=3, d=2)
    assert all(max(trial.ranks) == 6 for trial in study.records if trial.s >= 8)
    ascending, total = study.ascending()
    assert ascending > total / 2


def test_lesson_five_has_both_edges_where_the_stored_trials_do():
    rate = explorer.stored_study(n=7, d=2).summary.rate
    assert "which are 26 and 29" in lessons()[5].answer and "100 of\n100" in lessons()[5].question
    assert rate.loc[:26].min() == 1 and rate[29] > 0 and rate.loc[30:].max() == 0


def test_each_term_is_defined_at_or_before_its_first_use():
    defined = set()
    for path in map(FILES.get, lessons()):
        for paragraph in path.read_text(encoding="utf-8").split("+++")[2].split("\n\n"):
            stressed = " | ".join(re.findall(r"(?<!\*)\*([^*]+)\*(?!\*)", paragraph))
            defined |= set(map(glossary.term_of, glossary.pattern().finditer(stressed)))
            used = set(map(glossary.term_of, glossary.pattern().finditer(paragraph)))
            assert used <= defined, path.name
    assert defined == set(glossary.terms())


def test_the_lessons_have_the_places_from_one_on():
    assert [lesson.place for lesson in lessons().values()] == list(range(1, len(FILES) + 1))


def test_the_count_of_mixed_terms_for_twelve_atoms():
    cone = explorer.MomentCone(n=4, d=2)
    step = explorer.decompose(oracles.planted_matrix(cone, 12, 1)[0], cone).steps[0]
    assert (cone.constraint_count, step.face_dim) == (66 - 16, 12 + 16)
    assert lessons()[9].answer.endswith("the dimension is 28.")


def test_lessons_say_what_is_proved():
    assert all("<span class=status>Theorem<" in lesson.text for lesson in lessons().values())
    assert "<span class=status>Observation<" in lessons()[5].text


def test_no_markup_is_left_over():
    for lesson in lessons().values():
        prose = " ".join([lesson.text, lesson.task, lesson.question, lesson.answer])
        assert not re.search(r"[{}$*\\]", re.sub("<math.*?</math>", "", prose))
        assert "\\" not in prose


def edited(tmp_path, old, new):
    path = tmp_path / "7-new.md"
    path.write_text(FILES[2].read_text(encoding="utf-8").replace(old, new), encoding="utf-8")
    return read_lesson(path)


def test_an_edited_lesson_gets_its_numbers_and_no_html(tmp_path):
    lesson = edited(tmp_path, "Now take", r"<b>{{equations(2, 2)}}</b> $a<b_1$ Now take")
    assert "<p>&lt;b&gt;6&lt;/b&gt; <math" in lesson.text and "<b_1" not in lesson.text


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("Now take", "{{open(x)}}", r"open\(x\)"),
        ("Now take", "{{equations(3)}}", r"equations\(3\)"),
        ("## Question", "", "Question"),
        ("title", "heading", "heading"),
        ("\niterate =", "\nitinerary =", "'itinerary' is not a term"),
    ],
)
def test_a_broken_lesson_names_its_fault(tmp_path, old, new, cause):
    with pytest.raises(explorer.InputError, match=f"7-new.md.*{cause}"):
        edited(tmp_path, old, new)
