"""Panel's private members: what happens with them, and without."""

import panel as pn
from bokeh.core.property.descriptors import UnsetValueError
from bokeh.document import Document

from explorer.ui.shell.components import Text
from explorer.ui.shell.internals import rendered_roots
from explorer.ui.shell.session import Session


def test_rendered_roots_are_found_or_unknown():
    view = pn.Column()
    assert rendered_roots(view) == []
    root = view.get_root(Document())
    assert rendered_roots(view) == [root]
    assert rendered_roots(object()) is None


def test_this_panel_has_the_message_hooks():
    assert callable(pn.custom.JSComponent._handle_msg)
    clicks = []
    Text(clicks.append)._handle_msg("3")
    assert clicks == [3]


def test_the_same_answer_twice_is_two_changes():
    text, changes = Text(), []
    text.param.watch(changes.append, "told")
    text.tell("settled")
    text.tell("settled")
    assert len(changes) == 2


def test_every_closer_runs_though_a_widget_is_gone():
    def touch_a_destroyed_widget():
        raise UnsetValueError("data doesn't have a value set")

    session, closed = Session(), []
    session.on_close(lambda: closed.append("workers"))
    session.on_close(touch_a_destroyed_widget)
    session.close()
    assert closed == ["workers"]
