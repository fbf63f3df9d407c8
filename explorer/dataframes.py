"""pandas for the core, which imports it only once a data frame is asked for."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

from numpy.typing import ArrayLike

if TYPE_CHECKING:
    from pandas import DataFrame
else:
    DataFrame = "pandas.DataFrame"

__all__ = ["DataFrame", "data_frame"]


def data_frame(columns: Mapping[str, ArrayLike]) -> DataFrame:
    """A data frame with these named columns."""
    import pandas as pd

    return pd.DataFrame(dict(columns))
