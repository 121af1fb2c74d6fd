"""The two axes of the diagram, either way round."""

from collections.abc import Sequence
from dataclasses import dataclass

from numpy.typing import ArrayLike

from ...numerics.arrays import Array
from ...results.records import Eigenpair, TurningPoint
from ..display import Display
from ..drawing.scales import Scale, fitted, with_ends

_RHO_MARGIN = 0.02


def rho_scale(norms: Sequence[float], display: Display) -> Scale:
    fit = fitted(norms, display.log_rho, _RHO_MARGIN)
    return with_ends(*display.rho_axis, fit) if display.rho_axis else fit


@dataclass(frozen=True)
class Frame:
    rho: Scale
    eigenvalue: Scale
    swapped: bool

    def holds(self, point: Eigenpair | TurningPoint) -> bool:
        return self.rho.holds(point.rho) and self.eigenvalue.holds(point.eigenvalue)

    def shares(self, rho: ArrayLike, eigenvalue: ArrayLike) -> tuple[Array, Array]:
        """Across and up."""
        places = self.rho.share(rho), self.eigenvalue.share(eigenvalue)
        return places[::-1] if self.swapped else places

    def values(self, across: ArrayLike, up: ArrayLike) -> tuple[Array, Array]:
        """ρ and λ."""
        rho, eigenvalue = (up, across) if self.swapped else (across, up)
        return self.rho.value(rho), self.eigenvalue.value(eigenvalue)
