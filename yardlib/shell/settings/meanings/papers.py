"""The meanings of the settings of papers 3 and 5: norms, a route, and a line of pick-up trains."""

from yardlib.shell.settings.meanings.record import Meaning, Topic
from yardlib.words import text


def norms() -> Topic:
    minutes, each, metres, speed = text("min"), text("min a wagon"), text("m"), text("km/h")
    example, coursework, paper = text("an example"), text("student coursework"), text("paper 3")
    keys = {
        "route_minutes": Meaning(
            text("Receiving a train: setting its route (formula 2)."), minutes, example
        ),
        "entry_minutes": Meaning(
            text("Receiving a train: its entry (formula 2)."), minutes, example
        ),
        "securing_minutes": Meaning(
            text("Receiving a train: securing it (formula 2)."), minutes, example
        ),
        "uncoupling_minutes": Meaning(
            text("Receiving a train: uncoupling its locomotive (formula 2)."), minutes, example
        ),
        "inspection_hours_per_wagon": Meaning(
            text("Inspecting a wagon (formula 3)."),
            text("h a wagon"),
            text("paper 3 gives 0.014 to 0.016"),
        ),
        "inspectors": Meaning(
            text("The inspectors who share a train (formula 3)."), text("inspectors"), example
        ),
        "inspection_extra_minutes": Meaning(
            text("The time added to each inspection (formula 3)."), minutes, example
        ),
        "approach_m": Meaning(
            text("The first of the hump locomotive's two runs (formula 5)."), metres, example
        ),
        "return_m": Meaning(
            text("The second of the hump locomotive's two runs (formula 5)."), metres, example
        ),
        "approach_speed_kmh": Meaning(
            text("The speed of the hump locomotive's two runs (formula 5)."), speed, example
        ),
        "reversing_minutes": Meaning(
            text("Reversing between the two runs (formula 5)."), minutes, example
        ),
        "push_m": Meaning(
            text("The distance of pushing up to the hump (formula 6)."), metres, example
        ),
        "push_up_speed_kmh": Meaning(
            text("The speed of pushing up to the hump (formula 6)."), speed, example
        ),
        "hump_speed_kmh": Meaning(
            text("The speed of humping a train that is humped once (formula 7)."), speed, coursework
        ),
        "trimming_minutes_per_wagon": Meaning(
            text("Trimming the tracks (formulas 8 and 11)."), each, paper
        ),
        "flat_minutes_per_cut": Meaning(
            text("A in formula 10, for kicking; for pushing back it is 0.81."),
            text("min a cut"),
            coursework,
        ),
        "flat_minutes_per_wagon": Meaning(
            text("B in formula 10, for kicking; for pushing back it is 0.40."), each, coursework
        ),
        "arranging_minutes": Meaning(
            text("Arranging a train: В in formula 13."), minutes, coursework
        ),
        "arranging_minutes_per_wagon": Meaning(
            text("Arranging a train: Е in formula 13."), each, coursework
        ),
        "closing_minutes_per_wagon": Meaning(
            text("Closing up the wagons (formula 14)."),
            each,
            text("formula 14; its legend says 0.06"),
        ),
        "transfer_minutes": Meaning(
            text("Transfer to the departure tracks: the fixed part (formula 15)."), minutes, example
        ),
        "transfer_minutes_per_wagon": Meaning(
            text("Transfer to the departure tracks: what each wagon adds (formula 15)."),
            each,
            example,
        ),
        "locomotive_wait_minutes": Meaning(
            text("Waiting for the train's locomotive (formula 17)."), minutes, example
        ),
        "brake_test_minutes": Meaning(text("Testing the brakes (formula 17)."), minutes, example),
        "departure_wait_minutes": Meaning(
            text("Waiting to depart (formula 17)."), minutes, example
        ),
        "departure_minutes": Meaning(text("Departing (formula 17)."), minutes, example),
        "hump_available_share": Meaning(
            text("The part of the day in which the hump is available."), text("share"), coursework
        ),
        "hump_breaks_minutes": Meaning(text("The hump's breaks."), text("min a day"), example),
    }
    return Topic(
        text("Station norms"),
        text("Paper 3 gives few values: replace these with your station's."),
        keys,
    )


def leg_keys() -> dict[str, Meaning]:
    """The parts of each item of `route.legs`."""
    kinds = {
        "section": text("a section of line"),
        "hump": text("a station that sorts the train over a hump"),
        "flat": text("a station that shunts it flat"),
        "pass": text("a station that lets it pass"),
    }
    return {
        "name": Meaning(text("name")),
        "kind": Meaning(text("kind"), choices=kinds),
        "length_km": Meaning(text("length"), text("km")),
        "speed_kmh": Meaning(text("speed"), text("km/h")),
        "max_tonnes": Meaning(text("heaviest train"), text("t")),
        "max_length_m": Meaning(text("longest train"), text("m")),
        "accumulation_minutes": Meaning(text("accumulation"), text("min")),
        "waiting_minutes": Meaning(text("waiting"), text("min")),
    }


def route() -> Topic:
    keys = {
        "wagons": Meaning(text("The size of the train."), text("wagons")),
        "cuts": Meaning(text("The cuts into which it is sorted."), text("cuts")),
        "tonnes": Meaning(text("The weight of the train."), text("t")),
        "norm_km_per_day": Meaning(
            text("The speed of delivery that the rules require."), text("km a day")
        ),
        "charge": Meaning(text("The charge for carriage."), text("money")),
        "penalty_percent_per_day": Meaning(
            text("The penalty for each day late."), text("per cent of the charge")
        ),
        "most_penalty_percent": Meaning(
            text("The greatest penalty."), text("per cent of the charge")
        ),
        "legs": Meaning(
            text("The sections and stations of the route in order, each of one kind."),
            choices=leg_keys()["kind"].choices,
        ),
    }
    return Topic(text("Route"), text("Paper 3. The defaults are an invented consignment."), keys)


def section() -> Topic:
    hours, wagons = text("h"), text("wagons")
    keys = {
        "run_odd_h": Meaning(
            text("The odd train's runs, one more than there are stations."), hours
        ),
        "run_even_h": Meaning(
            text("The even train's runs, one more than there are stations."), hours
        ),
        "stop_odd_h": Meaning(text("The odd train's stop at each station."), hours),
        "stop_even_h": Meaning(text("The even train's stop at each station."), hours),
        "cargo_h": Meaning(text("Cargo work: one time for all stations, or one for each."), hours),
        "even_to_odd": Meaning(text("What the even train brings and the odd one takes."), wagons),
        "odd_to_even": Meaning(text("What the odd train brings and the even one takes."), wagons),
        "even_to_even": Meaning(
            text("What the even train brings and takes; may be empty."), wagons
        ),
        "odd_to_odd": Meaning(text("What the odd train brings and takes; may be empty."), wagons),
    }
    return Topic(
        text("Pick-up section"),
        text("Paper 5. The defaults are an invented line. Lists run in the odd direction."),
        keys,
    )


def windows() -> Topic:
    keys = {
        "odd_windows_h": Meaning(
            text("From and to what hour the odd train may set out."),
            text("h"),
            example="[[6, 10], [22, 2]]",
        ),
        "even_windows_h": Meaning(
            text("From and to what hour the even train may set out."), text("h")
        ),
    }
    return Topic(
        text("Departure windows"),
        text("A pick-up train with no window may set out at any time."),
        keys,
    )
