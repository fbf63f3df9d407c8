"""Panel viewers over the models, for notebooks. The app composes the same pages."""

from explorer.ui.app import create_app
from explorer.ui.viewers import DecompositionViewer, RanksViewer, TransitionViewer, extension

__all__ = ["DecompositionViewer", "RanksViewer", "TransitionViewer", "create_app", "extension"]
