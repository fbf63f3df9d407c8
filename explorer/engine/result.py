"""A finished or stopped run."""

from functools import cached_property

from explorer.dataframes import DataFrame
from explorer.engine.display import STEP_COLUMNS, html_table, steps_frame
from explorer.engine.summary import summarise
from explorer.engine.verdict import Verdict


class Decomposition(Verdict):
    """X = Σ t_k M_k, and what may be concluded from it."""

    def __repr__(self) -> str:
        return f"<Decomposition of {len(self.steps)} steps: {self.summary}>"

    def _repr_html_(self) -> str:
        return html_table(STEP_COLUMNS, [step.cells for step in self.steps], self.summary)

    def to_frame(self) -> DataFrame:
        """A pandas data frame with a row for each step, indexed by k."""
        return steps_frame(self.steps)

    @cached_property
    def summary(self) -> str:
        """The verdict in a sentence or two, with a remedy where it is not complete."""
        return summarise(self)
