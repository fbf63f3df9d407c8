"""Pictures of a sweep."""

import holoviews as hv

from explorer.errors import InputError, whole_number
from explorer.experiments.all_pairs import random_rule_studies
from explorer.experiments.paper import REPORTED
from explorer.experiments.study import Study
from explorer.plots.drawing.elements import overlay_of
from explorer.plots.studies import overview, ranks, transition


def recovery_rate(study: Study, other: Study | None = None) -> hv.Overlay:
    """Draw the share of trials that recovered their atoms, over s.

    Args:
        study: A `Study`.
        other: A study of the other rule, to draw over the first.

    Returns:
        A HoloViews overlay.

    Example:
        >>> study = explorer.stored_study(n=3, d=2)
        >>> figure = plots.recovery_rate(study, explorer.stored_study(n=3, d=2, rule="atoms"))
    """
    return overlay_of(transition.recovery_chart(study, *([other] if other else [])))


def recovery_errors(study: Study, other: Study | None = None) -> hv.Overlay:
    """Draw the mean errors e_w and e_z over s.

    Args:
        study: A `Study`.
        other: A study of the other rule, to draw over the first.

    Returns:
        A HoloViews overlay.

    Example:
        >>> study = explorer.stored_study(n=3, d=2)
        >>> figure = plots.recovery_errors(study)
    """
    return overlay_of(transition.errors_chart(study, *([other] if other else [])))


def face_dimensions(study: Study) -> hv.Overlay:
    """Draw the measured dimension of the face over s, beside the formula for it.

    Args:
        study: A `Study`.

    Returns:
        A HoloViews overlay.

    Example:
        >>> study = explorer.stored_study(n=3, d=2)
        >>> figure = plots.face_dimensions(study)
    """
    return overlay_of(transition.dimension_chart(study))


def rank_histogram(study: Study, s: int | None = None) -> hv.Overlay:
    """Draw how many rays have each rank.

    Args:
        study: A `Study`.
        s: The atom count. By default the rays of every s are counted.

    Returns:
        A HoloViews overlay.

    Example:
        >>> study = explorer.stored_study(n=3, d=2)
        >>> figure = plots.rank_histogram(study, s=10)
    """
    return overlay_of(ranks.histogram_chart(study, s))


def rank_by_s(study: Study) -> hv.Overlay:
    """Draw, for each s, the share of rays that have each rank.

    Args:
        study: A `Study`.

    Returns:
        A HoloViews overlay.

    Example:
        >>> study = explorer.stored_study(n=3, d=2)
        >>> figure = plots.rank_by_s(study)
    """
    return overlay_of(ranks.heat_chart(study))


def rank_by_seed(study: Study, s: int) -> hv.Overlay:
    """Draw the ranks that each trial met.

    Args:
        study: A `Study`.
        s: The atom count.

    Returns:
        A HoloViews overlay.

    Example:
        >>> study = explorer.stored_study(n=3, d=2)
        >>> figure = plots.rank_by_seed(study, s=10)
    """
    return overlay_of(ranks.seeds_chart(study, s))


def rank_by_step(study: Study, s: int) -> hv.Overlay:
    """Draw the ranks that were met at each step.

    Args:
        study: A `Study`.
        s: The atom count.

    Returns:
        A HoloViews overlay.

    Example:
        >>> study = explorer.stored_study(n=3, d=2)
        >>> figure = plots.rank_by_step(study, s=10)
    """
    return overlay_of(ranks.order_chart(study, s))


def atom_counts(d: int = 2) -> hv.Overlay:
    """Draw, against n, how many atoms each argument covers and how many the stored trials recover.

    Args:
        d: 2 or 3, the degrees of the paper's 12 pairs.

    Returns:
        A HoloViews overlay.

    Example:
        >>> figure = plots.atom_counts(d=2)
    """
    if whole_number("d", d, 1) not in {degree for _, degree in REPORTED}:
        raise InputError(f"Trials are stored for d=2 and d=3, and not for d={d}.")
    return overlay_of(overview.counts_chart(d, random_rule_studies()))
