"""The meanings of the settings about the station's name and its data."""

from yardlib.shell.settings.meanings.record import Meaning, Topic
from yardlib.words import text


def station() -> Topic:
    keys = {
        "name": Meaning(text("The report's title; if empty, the data file's name.")),
        "order": Meaning(
            text("Destinations or groups, from the head of the train."),
            example='["72309", "07235"]',
        ),
        "language": Meaning(
            text("The language of the report."),
            choices={"en": text("English"), "ru": text("Russian"), "uz": text("Uzbek")},
        ),
    }
    return Topic(text("Station"), "", keys)


def reading() -> Topic:
    metres = text("m")
    keys = {
        "encoding": Meaning(text("The encoding of a text file, such as cp1251, cp866 or utf-16.")),
        "separator": Meaning(text("The character between cells, such as a semicolon.")),
        "sheet": Meaning(text("The sheet to read; otherwise every sheet with a wagon table.")),
        "header_row": Meaning(text("The row of the headers, counted from 1.")),
        "columns": Meaning(
            text("The headers of columns that are not recognised."),
            example='{ destination = "Куда", train = "Состав" }',
        ),
        "length_unit": Meaning(
            text("The unit of the file's lengths."),
            choices={
                "m": text("metres"),
                "cm": text("centimetres"),
                "mm": text("millimetres"),
                "conventional": text("wagons of 14 m"),
                "ft": text("feet"),
            },
        ),
        "default_length_m": Meaning(text("The length of a wagon that has none."), metres),
        "date_order": Meaning(
            text("How to read a date such as 03/04/2025."),
            choices={"dmy": text("day first"), "mdy": text("month first")},
        ),
        "year": Meaning(text("The year of ASOUP wagon lists, which give none.")),
        "month": Meaning(text("Keep only the trains of one month, written as 2025-03.")),
        "same_train_hours": Meaning(
            text("A train name that comes back later than this is a new train."), text("h")
        ),
        "repeated_positions": Meaning(
            text("What to do where a position repeats within a train."),
            choices={
                "refuse": text("stop and say where"),
                "new-train": text("start a new train there"),
                "file-order": text("take the wagons in the order of the rows"),
            },
        ),
        "bad_rows": Meaning(
            text("What to do with rows that cannot be read."),
            choices={
                "refuse": text("stop and say where"),
                "set-aside": text("go on without them, and list them"),
            },
        ),
        "formation_plan": Meaning(
            text("A file beside this one, with a table from stations to groups.")
        ),
        "destination_groups": Meaning(
            text(
                "The group of each station or range of codes, in place of reading.formation_plan."
            ),
            example='{ "72309" = "City", "07000-07999" = "North" }',
        ),
        "sorting_times": Meaning(
            text("A file beside this one, with trains and the measured minutes to sort them.")
        ),
        "empty_trains": Meaning(
            text("What to do with rows whose train is empty."),
            choices={
                "fill": text("fill it from the row above"),
                "set-aside": text("set them aside as wagons in no train"),
            },
        ),
        "empty_destinations": Meaning(
            text("What to do with rows whose destination is empty."),
            choices={
                "fill": text("fill it from the row above"),
                "set-aside": text("go on without them, and list them"),
            },
        ),
        "row_length": Meaning(
            text("What a length beside a count of wagons is."),
            choices={"total": text("their total"), "each": text("that of each wagon")},
        ),
        "short_codes": Meaning(
            text("How to read a station code that is one digit short."),
            choices={
                "as-written": text("as it is written"),
                "lost-zero": text("it has lost a leading zero"),
            },
        ),
        "sightings": Meaning(
            text("What to keep of a train that is listed several times."),
            choices={
                "last": text("the last list"),
                "first": text("the first list"),
                "all": text("every list"),
            },
        ),
    }
    return Topic(
        text("Reading the files"), text("Empty text or 0 leaves a matter to the file itself."), keys
    )


def column_roles() -> dict[str, str]:
    """What each key of `reading.columns` names."""
    return {
        "train": text("The train's name, number or index."),
        "position": text("The wagon's place in its train."),
        "wagon": text("The wagon's number."),
        "destination": text("Where the wagon is going."),
        "length": text("The wagon's length."),
        "arrived": text("The date of arrival, with or without its time."),
        "time": text("The time of arrival, if it has a column of its own."),
        "count": text("The number of wagons, where a row stands for several."),
        "direction": text("The train's direction."),
        "sorting_minutes": text("The measured minutes to sort the train."),
    }


def statistics() -> Topic:
    keys = {
        "unit": Meaning(
            text("Whose lengths the Erlang law is fitted to."),
            choices={
                "group": text("all wagons of one destination in one train"),
                "cut": text("neighbouring wagons of one destination"),
            },
        ),
        "least_groups": Meaning(
            text("So many destinations make a train a multi-group train."), text("destinations")
        ),
        "largest_group_share": Meaning(
            text(
                "The most of a multi-group train's wagons that one destination may have; 0.9 "
                "leaves out near-block trains."
            ),
            text("share"),
        ),
        "with_single_group": Meaning(
            text("Whether the Erlang law is fitted to the other trains too.")
        ),
        "directions": Meaning(
            text("The destinations of each direction."), example='{ north = ["72309", "07235"] }'
        ),
        "step_m": Meaning(
            text("The length of one wagon for the fit; 0 takes it from the data."), text("m")
        ),
        "batch_wagons": Meaning(
            text("Wagons in a batch, r in formula 4 of paper 1; unless set, from the wagon file."),
            text("wagons"),
            text("paper 1 gives 1.4 to 1.8"),
        ),
        "significance": Meaning(text("The level of the statistical tests."), text("share")),
        "bootstrap_draws": Meaning(text("The samples drawn to test a fit."), text("samples")),
    }
    return Topic(text("Statistics"), "", keys)
