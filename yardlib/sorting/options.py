"""The station's sorting tracks, and how many trains the workbook plans."""

import math
from dataclasses import dataclass
from typing import Any

from yardlib import checks
from yardlib.declaring import check_fields, refusals_about, setting, whole_number
from yardlib.errors import YardError
from yardlib.sorting.problem import MAX_TRACKS, Track, check_effort, track_names
from yardlib.words import text


@dataclass(frozen=True)
class SortingOptions:
    tracks: int = setting(
        3,
        "The tracks on which a multi-group train is sorted.",
        "tracks",
        bounds=whole_number(1, MAX_TRACKS),
        label="number of sorting tracks",
        flag="--tracks",
        is_asked=True,
    )
    track_lengths_m: tuple[float, ...] = setting(
        (),
        "One length for all tracks, or one for each; with none, they are long enough.",
        "m",
        bounds=checks.positive,
        example="[450, 450, 300]",
        label="lengths of the sorting tracks",
        flag="--track-length",
    )
    track_distances_m: tuple[float, ...] = setting(
        (),
        "One distance from the hump for all tracks, or one for each; with none, timing.distance_m.",
        "m",
        bounds=checks.positive,
    )
    objective: str = setting(
        "minutes",
        "What the optimal plan of one train makes least.",
        choices={"minutes": "its time", "cycles": "its number of cycles"},
        flag="--objective",
    )
    effort: float = setting(
        1.0,
        "How long to search for a plan: 2 is about twice as long; at most 100.",
        bounds=check_effort,
        flag="--effort",
    )
    sample_trains: int = setting(
        200, "Every multi-group train is planned, up to so many.", "trains", bounds=whole_number(2)
    )
    service_trains: int = setting(
        300,
        "The trains behind the table of tracks that serve 90, 95 and 99 in a hundred.",
        "trains",
        bounds=whole_number(2),
    )
    most_tracks: int = setting(
        6, 'How far the chapter "How many tracks" goes.', "tracks", bounds=whole_number(5, 30)
    )
    gather: bool = setting(True, "Whether a cycle may fetch several tracks at once.")
    track_names: tuple[str, ...] = setting(
        (),
        "The station's own name for each track.",
        example='["21", "22", "24a"]',
        label="Names of the tracks",
        flag="--track-names",
    )
    longest_cut_wagons: int = setting(
        0,
        "A longer run is uncoupled into several cuts; 0 is no limit.",
        "wagons",
        bounds=whole_number(0),
        flag="--longest-cut",
    )
    longest_pull_m: float = setting(
        0.0,
        "The most that a cycle may draw out (the lead's length); 0 is no limit.",
        "m",
        label="Longest pull",
        flag="--longest-pull",
        is_asked=True,
    )
    baseline: str = setting(
        "fibonacci",
        "How the station sorts today; the saving is measured from it.",
        choices={
            "fibonacci": "by the Fibonacci method of paper 1",
            "by-group": "with a track for each group",
            "radix": "by the digits of each group's number",
            "optimal": "by the best plans already",
        },
        label="present method of sorting",
    )

    def __post_init__(self) -> None:
        check_fields(self)
        for name in ("track_lengths_m", "track_distances_m"):
            if 1 < (given := len(getattr(self, name))) < self.tracks:
                cause = text(
                    "{name} has {given} values for {n} tracks",
                    name=name,
                    given=given,
                    n=self.tracks,
                )
                raise YardError(cause, about=(name, "tracks"))
        if 0 < len(self.track_names) < self.tracks:
            cause = text(
                "track_names names only {named} of the {tracks} tracks.",
                named=len(self.track_names),
                tracks=self.tracks,
            )
            raise YardError(cause, about=("track_names", "tracks"))
        with refusals_about("track_names"):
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
