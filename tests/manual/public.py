"""The public names that a user calls, as docs/api.md writes them."""

import explorer
from explorer import plots, ui

#: Users receive these, and never make one.
RECEIVED = {"Decomposition", "InputError", "Step", "Study"}

CALLABLES = {
    prefix + name: getattr(module, name)
    for prefix, module in {"": explorer, "plots.": plots, "ui.": ui}.items()
    for name in module.__all__
    if name not in RECEIVED
}
