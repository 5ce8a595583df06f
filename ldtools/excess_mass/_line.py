"""A sample on the line, sorted, with its copies counted."""

from ldtools._core.cloud import Cloud
from ldtools._core.input import as_sample
from ldtools._core.types import Floats, Table


class SortedLine:
    """`values` (working coordinates) and `originals` (the data's units) occur `counts` times."""

    def __init__(self, data: Table) -> None:
        self.sample = sample = as_sample(data)
        if sample.d != 1:
            raise ValueError(
                f"This method takes data on a line, of shape (n,) or (n, 1), not "
                f"{sample.values.shape}; rows are points. Pass one column."
            )
        self.cloud = cloud = Cloud(sample)
        self.n, self.unit = sample.n, cloud.unit
        self.values: Floats = cloud.sites[:, 0].copy()
        self.originals: Floats = sample.values[cloud.row_of, 0]
        self.counts: Floats = cloud.copies.astype(float)

    def price(self, alpha: float) -> float:
        """alpha in rows for each unit of working length."""
        return min(max(alpha * self.n / self.unit, 1e-200), 1e200)

    def alpha(self, price: Floats | float) -> Floats | float:
        return price * self.unit / self.n
