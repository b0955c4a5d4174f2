"""The station's sorting tracks, and how many trains the workbook plans."""

import math
from dataclasses import dataclass
from typing import Any

from yardlib import checks
from yardlib.errors import YardError
from yardlib.sorting.planner import METHODS
from yardlib.sorting.problem import MAX_TRACKS, OBJECTIVES, Track, check_effort, track_names
from yardlib.words import text


@dataclass(frozen=True)
class SortingOptions:
    tracks: int = 3
    track_lengths_m: tuple[float, ...] = ()
    track_distances_m: tuple[float, ...] = ()
    objective: str = "minutes"
    effort: float = 1.0
    sample_trains: int = 200
    service_trains: int = 300
    most_tracks: int = 6
    gather: bool = True
    track_names: tuple[str, ...] = ()
    longest_cut_wagons: int = 0
    longest_pull_m: float = 0.0
    baseline: str = "fibonacci"

    def __post_init__(self) -> None:
        checks.whole(1, MAX_TRACKS, tracks=self.tracks)
        checks.whole(2, sample_trains=self.sample_trains, service_trains=self.service_trains)
        checks.whole(5, 30, most_tracks=self.most_tracks)
        check_effort(self.effort)
        checks.whole(0, longest_cut_wagons=self.longest_cut_wagons)
        checks.not_negative(longest_pull_m=self.longest_pull_m)
        checks.one_of(OBJECTIVES, objective=self.objective)
        checks.one_of(METHODS, baseline=self.baseline)
        for name in ("track_lengths_m", "track_distances_m"):
            values = getattr(self, name)
            checks.positive(**checks.each(name, values))
            if 1 < len(values) < self.tracks:
                raise YardError(
                    text(
                        "{name} has {given} values for {n} tracks",
                        name=name,
                        given=len(values),
                        n=self.tracks,
                    )
                )
        if 0 < len(self.track_names) < self.tracks:
            raise YardError(
                text(
                    "track_names names only {named} of the {tracks} tracks.",
                    named=len(self.track_names),
                    tracks=self.tracks,
                )
            )
        track_names(self.yard())

    def rules(self) -> dict[str, Any]:
        """The keywords that make `plan_sorting` keep to these settings."""
        return {
            "gather": self.gather,
            "longest_cut_wagons": self.longest_cut_wagons or None,
            "longest_pull_m": self.longest_pull_m or None,
            "effort": self.effort,
        }

    def yard(self) -> tuple[Track, ...]:
        """The first `tracks` tracks. A single length or distance serves them all."""
        lengths = (self.track_lengths_m or (math.inf,)) * self.tracks
        distances = (self.track_distances_m or (None,)) * self.tracks
        names = self.track_names or ("",) * self.tracks
        return tuple(Track(lengths[n], distances[n], names[n]) for n in range(self.tracks))
