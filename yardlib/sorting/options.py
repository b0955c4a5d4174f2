"""The station's sorting tracks, and how many trains the workbook plans."""

import math
from dataclasses import dataclass

from yardlib import checks
from yardlib.errors import YardError
from yardlib.sorting.problem import MAX_TRACKS, OBJECTIVES, Track


@dataclass(frozen=True)
class SortingOptions:
    tracks: int = 3
    track_lengths_m: tuple[float, ...] = ()
    track_distances_m: tuple[float, ...] = ()
    objective: str = "minutes"
    effort: float = 1.0
    sample_trains: int = 24
    service_trains: int = 300
    most_tracks: int = 6

    def __post_init__(self) -> None:
        checks.whole(1, MAX_TRACKS, tracks=self.tracks)
        checks.whole(2, sample_trains=self.sample_trains, service_trains=self.service_trains)
        checks.whole(5, 30, most_tracks=self.most_tracks)
        checks.positive(effort=self.effort)
        checks.one_of(OBJECTIVES, objective=self.objective)
        for name in ("track_lengths_m", "track_distances_m"):
            values = getattr(self, name)
            checks.positive(**checks.each(name, values))
            if 1 < len(values) < self.tracks:
                raise YardError(f"{name} has {len(values)} values for {self.tracks} tracks")

    def yard(self) -> tuple[Track, ...]:
        """The first `tracks` tracks. A single length or distance serves them all."""
        lengths = (self.track_lengths_m or (math.inf,)) * self.tracks
        distances = (self.track_distances_m or (None,)) * self.tracks
        return tuple(Track(lengths[n], distances[n]) for n in range(self.tracks))
