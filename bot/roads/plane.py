"""Places on a flat plane, for any map."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from bot.language import _
from planner.problem import Floats
from storage.streets.network import KM_PER_DEGREE, Box

CREDIT = _("© OpenStreetMap contributors")


@dataclass(frozen=True)
class Plane:
    """The ground near the depot, in km east and north of it."""

    origin: Floats  # lat and lon
    km_per_degree: Floats  # north and east

    @classmethod
    def around(cls, places: Floats) -> Self:
        return cls(places[0], KM_PER_DEGREE * np.array([1, np.cos(np.radians(places[:, 0].mean()))]))

    def flatten(self, places: Floats) -> Floats:
        """From rows of lat and lon to rows of km east and north."""
        degrees = (places - self.origin + 180) % 360 - 180  # the short way round
        return (degrees * self.km_per_degree)[:, ::-1]

    def box(self, corners: Floats) -> Box:
        """The box in degrees round some points of the plane."""
        return Box.around((self.origin + corners[:, ::-1] / self.km_per_degree).tolist())
