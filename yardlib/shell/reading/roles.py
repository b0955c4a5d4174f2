"""The roles that a column can have."""

from yardlib.words import text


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


def column_labels() -> dict[str, str]:
    return {
        "train": text("Train"),
        "destination": text("Destination"),
        "position": text("Place in the train"),
        "wagon": text("Wagon number"),
        "length": text("Wagon length"),
        "arrived": text("Date of arrival"),
        "time": text("Time of arrival"),
        "count": text("Number of wagons"),
        "direction": text("Direction"),
        "sorting_minutes": text("Measured sorting time"),
    }
