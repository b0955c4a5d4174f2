"""The meanings of the settings about the yard: its tracks, its traffic and its rates."""

from yardlib.shell.settings.meanings.record import Meaning, Topic
from yardlib.words import text


def timing() -> Topic:
    speed, metres = text("km/h"), text("m")
    keys = {
        "device": Meaning(
            text("How wagons are sorted."),
            choices={
                "hump": text("over a hump"),
                "lead": text("by flat shunting from a lead track, timed by A and B of the norms"),
            },
        ),
        "distance_m": Meaning(
            text("From the hump to the arriving train, and to each track."), metres
        ),
        "light_speed_kmh": Meaning(text("The speed of the locomotive alone."), speed),
        "pull_speed_kmh": Meaning(text("The speed of pulling wagons out."), speed),
        "push_speed_kmh": Meaning(
            text("The speed of pushing into a track during assembly."), speed
        ),
        "humping_speed_kmh": Meaning(text("The speed of humping a multi-group train."), speed),
        "wagon_length_m": Meaning(
            text("A wagon's length, where a train is given without lengths."), metres
        ),
        "locomotive_s_per_kmh": Meaning(
            text("The locomotive's time to start and brake."), text("s per km/h")
        ),
        "wagon_s_per_kmh": Meaning(
            text("What each wagon adds to the time to start and brake."), text("s per km/h")
        ),
        "coupling_minutes_per_wagon": Meaning(
            text("Coupling and closing the gaps."), text("min a wagon")
        ),
    }
    return Topic(text("Shunting"), text("The defaults are from Table 1 of paper 1."), keys)


def sorting() -> Topic:
    metres, tracks, trains = text("m"), text("tracks"), text("trains")
    keys = {
        "tracks": Meaning(text("The tracks on which a multi-group train is sorted."), tracks),
        "track_lengths_m": Meaning(
            text("One length for all tracks, or one for each; with none, they are long enough."),
            metres,
            example="[450, 450, 300]",
        ),
        "track_distances_m": Meaning(
            text(
                "One distance from the hump for all tracks, or one for each; with none, "
                "timing.distance_m."
            ),
            metres,
        ),
        "track_names": Meaning(
            text("The station's own name for each track."), example='["21", "22", "24a"]'
        ),
        "baseline": Meaning(
            text("How the station sorts today; the saving is measured from it."),
            choices={
                "fibonacci": text("by the Fibonacci method of paper 1"),
                "by-group": text("with a track for each group"),
                "radix": text("by the digits of each group's number"),
                "optimal": text("by the best plans already"),
            },
        ),
        "gather": Meaning(text("Whether a cycle may fetch several tracks at once.")),
        "longest_cut_wagons": Meaning(
            text("A longer run is uncoupled into several cuts; 0 is no limit."), text("wagons")
        ),
        "longest_pull_m": Meaning(
            text("The most that a cycle may draw out (the lead's length); 0 is no limit."), metres
        ),
        "objective": Meaning(
            text("What the optimal plan of one train makes least."),
            choices={"minutes": text("its time"), "cycles": text("its number of cycles")},
        ),
        "effort": Meaning(
            text("How long to search for a plan: 2 is about twice as long; at most 100.")
        ),
        "sample_trains": Meaning(
            text("Every multi-group train is planned, up to so many."), trains
        ),
        "service_trains": Meaning(
            text("The trains behind the table of tracks that serve 90, 95 and 99 in a hundred."),
            trains,
        ),
        "most_tracks": Meaning(text('How far the chapter "How many tracks" goes.'), tracks),
    }
    return Topic(text("Sorting"), "", keys)


def economics() -> Topic:
    daily, wagons, minutes, money = text("trains a day"), text("wagons"), text("min"), text("money")
    keys = {
        "currency": Meaning(text("The currency of all rates and sums.")),
        "multi_group_trains": Meaning(
            text("Multi-group trains; unless set, from the wagon file."), daily
        ),
        "single_group_trains": Meaning(
            text("Single-group trains; unless set, from the wagon file."), daily
        ),
        "multi_group_wagons": Meaning(
            text("The size of a multi-group train; unless set, from the wagon file."), wagons
        ),
        "single_group_wagons": Meaning(
            text("The size of a single-group train; unless set, from the wagon file."), wagons
        ),
        "existing_minutes": Meaning(
            text(
                "The mean time to sort a multi-group train today, which calibrates the model; "
                "unless set, from the measured sorting times."
            ),
            minutes,
        ),
        "waiting_minutes": Meaning(
            text(
                "A train's wait for the hump today, in paper 1's own calculation; unless set, from "
                "the simulated queue."
            ),
            minutes,
        ),
        "proposed_minutes": Meaning(
            text("The proposed time to sort a multi-group train, in paper 1's own calculation."),
            minutes,
        ),
        "wagon_hour_rate": Meaning(text("The cost of a wagon-hour."), money),
        "locomotive_hour_rate": Meaning(text("The cost of a locomotive-hour."), money),
        "fuel_rate": Meaning(text("The cost of a litre of fuel."), money),
        "fuel_litres_per_hour": Meaning(
            text("The locomotive's use of fuel."), text("litres an hour")
        ),
        "days_per_year": Meaning(text("The working days in a year."), text("days")),
    }
    return Topic(
        text("Traffic and rates"),
        text("The defaults are those of Chukursay, from paper 1. All rates are in one currency."),
        keys,
    )


def capacity() -> Topic:
    hours, wagons = text("h"), text("wagons")
    keys = {
        "train_wagons": Meaning(text("The size of a train that is formed."), wagons),
        "track_wagons": Meaning(text("What each classification track holds."), wagons),
        "occupied_hours": Meaning(
            text("From a train's last wagon until it is taken off the track."), hours
        ),
        "formation_hours": Meaning(text("The time to form a train from one track."), hours),
        "presorted_formation_hours": Meaning(
            text("The time to form a train from two tracks."), hours
        ),
        "shared_extra_hours": Meaning(
            text("The added time for each train of a destination that shares a track."), hours
        ),
        "most_sharing": Meaning(text("The most destinations on one track."), text("destinations")),
        "track_cost": Meaning(text("The cost of building a track."), text("money")),
        "payback_years": Meaning(
            text("The time in which a track must repay its cost."), text("years")
        ),
        "flows": Meaning(
            text("The flow to each destination, in place of that of the wagon file."),
            text("wagons a day"),
            example='{ "72309" = 140, "07235" = 35 }',
        ),
        "flows_file": Meaning(
            text(
                "A file beside this one, with a table of destination and flow, in place of "
                "capacity.flows."
            )
        ),
    }
    return Topic(
        text("Classification tracks"),
        text("Paper 4. The defaults are examples; the rates are those of the section economics."),
        keys,
    )


def simulation() -> Topic:
    days, metres = text("days"), text("m")
    keys = {
        "arrivals": Meaning(
            text("Which trains arrive."),
            choices={
                "sampled": text(
                    "the file's own days; random times if it has no dates, or if the trains a day "
                    "are set"
                ),
                "fitted": text("trains made from the fitted law"),
                "replayed": text("the file's own days, even if the trains a day are set"),
            },
        ),
        "days": Meaning(
            text(
                "The time measured in each replication; a file's own days are repeated to fill it."
            ),
            days,
        ),
        "warm_up_days": Meaning(text("The time that passes before measuring starts."), days),
        "replications": Meaning(
            text("How often each variant is run, where trains come at random."), text("runs")
        ),
        "breaks_per_day": Meaning(
            text("The breaks into which the hump's idle time of the norms is divided."),
            text("breaks a day"),
        ),
        "classification_track_m": Meaning(
            text(
                "The length of a track for each destination, where the classification tracks "
                "cannot be assigned."
            ),
            metres,
        ),
        "train_length_m": Meaning(text("The length of the trains that leave."), metres),
    }
    return Topic(
        text("Simulation"),
        text("Trains a day come from the section economics, and times from the section norms."),
        keys,
    )
