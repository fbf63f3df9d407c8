"""Whether generic faces of the cone on show are proved simplicial up to the dimension count."""

from functools import partial
from html import escape

from explorer.engine.summary import count
from explorer.errors import InputError
from explorer.experiments.proofs import CountProof, prove_count, stored_proofs
from explorer.geometry.cones.moments import MomentCone
from explorer.geometry.exact_faces import check_countable
from explorer.geometry.thresholds import thresholds
from explorer.models.sweep import SweepModel
from explorer.processes import apart
from explorer.ui.shell.parts import column, html
from explorer.ui.shell.session import Latest, Session

#: Past this many rows a proof would hold up the server, so it runs in a process of its own.
QUICK_ROWS = 36

CREDIT = (
    "One example modulo a prime bounds the generic dimension from above, and counting bounds it "
    "from below. This dimension is a value of the Hilbert function of a chopped ideal, which "
    "Gesmundo, Kayser and Telen conjecture in general and prove in many cases."
)


class CountProofPanel:
    """The paper's 12 cones have stored proofs. Any other is proved when it is shown."""

    def __init__(self, session: Session, model: SweepModel) -> None:
        self._model, self._text = model, html()
        self._cone: MomentCone | None = None
        self._proving = Latest(session, self._not_proved)
        self.view = column(self._text, basis=300, card=True)
        model.param.watch(self._follow, "studies")
        self._follow()

    def _follow(self, *_: object) -> None:
        """For a new cone, show its packaged proof or start one."""
        cone = self._model.study.experiment.cone
        if cone == self._cone:
            return
        self._cone = cone
        self._proving.cancel()
        if proof := stored_proofs().get((cone.n, cone.d)):
            return self._show(cone, proof)
        try:
            check_countable(cone, min(thresholds(cone).dimension_count, cone.size))
        except InputError as error:
            return self._not_proved(str(error))
        self._write([("Proving", "Counting the dimension of a generic face modulo a prime…")])
        prove = prove_count if cone.size <= QUICK_ROWS else partial(apart, prove_count)
        self._proving.request(partial(prove, cone.n, cone.d), partial(self._show, cone))

    def _show(self, cone: MomentCone, proof: CountProof) -> None:
        """State the theorem that a proof gives."""
        if not proof.simplicial:
            return self._not_proved("The upper and the lower bound on the dimension do not meet.")
        theorem = (
            f"At n={cone.n} and d={cone.d}, the face of up to {count(proof.atoms, 'generic atom')} "
            f"is a simplex. That is sharp: with one more it has dimension {proof.next_dimension}. "
            f"Kang and Yang's theorem covers {thresholds(cone).theorem}."
        )
        self._write([("Theorem", theorem), ("Proof", CREDIT)])

    def _not_proved(self, why: str) -> None:
        claim = "We have not proved that generic faces are simplices up to the dimension count."
        self._write([("Open here", f"{claim} {why}")])

    def _write(self, statements: list[tuple[str, str]]) -> None:
        """Show these statements, each after its tag."""
        body = "".join(
            f"<p><span class=status>{tag}</span>{escape(text)}</p>" for tag, text in statements
        )
        heading = '<div class="heading"><b>Where the simplex ends</b></div>'
        self._text.value = f'{heading}<div class="notes">{body}</div>'
