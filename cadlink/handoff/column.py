"""One quantity through a linkage's travel."""

from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True)
class Column:
    name: str
    unit: str
    values: np.ndarray
    plot: str = ""  # the title of the plot that shows it, if any does

    @property
    def header(self) -> str:
        return f"{self.name} [{self.unit}]"
