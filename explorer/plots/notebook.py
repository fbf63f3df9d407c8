"""Preparing HoloViews, and a notebook, for the plots."""

import sys

import holoviews as hv
import panel as pn


def load_backends() -> None:
    """Let elements take options for Bokeh and Matplotlib. A notebook is prepared if it is not."""
    prepare_notebook_once()
    # Plain options go to the backend that was loaded first, which may be the user's choice.
    hv.renderer("bokeh")
    hv.renderer("matplotlib")


def prepare_notebook() -> None:
    """Embed the scripts of Bokeh, Panel and HoloViews in the output of the running cell."""
    pn.config.inline = True
    hv.extension("bokeh", inline=True, logo=False)  # This loads Panel's extension too.


def prepare_notebook_once() -> None:
    """The same, in a Jupyter kernel in which neither library's extension has been called.

    A second copy of Bokeh would add 3 MB, and can replace the first while that is drawing.
    """
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    called = any(getattr(library.extension, "_loaded", True) for library in (hv, pn))
    if hasattr(shell, "kernel") and not called:
        prepare_notebook()
