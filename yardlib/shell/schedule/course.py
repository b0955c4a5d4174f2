"""An invented course project on a marshalling yard, in a different variant for each seed."""

from pathlib import Path

import numpy as np
import pandas as pd

from yardlib import checks, resources
from yardlib.shell.excel import ExcelFile, check_new, write_new
from yardlib.shell.schedule.choosing import plan_day
from yardlib.shell.schedule.files import day_content
from yardlib.shell.settings import Settings, change_settings
from yardlib.shell.workbook.book import Workbook
from yardlib.words import language, text

# Four through trains, two that are made of two groups, and two pick-up trains.
_SHARES: dict[str, float] = {"A": 18, "B": 15, "C": 14, "D": 12, "E": 8, "F": 7, "G": 7, "H": 6}
_SHARES |= {"K1": 2.5, "K2": 2, "K3": 2, "L1": 2.5, "L2": 2, "L3": 2}
_DAY_STARTS, _LEAST_GAP_MINUTES = 18 * 60, 10


def arrivals(seed: int) -> pd.DataFrame:
    """A row for each train, with its time and its wagons by destination, as a task gives them."""
    rng = np.random.default_rng([seed, 0])
    count, size = int(rng.integers(20, 29)), _train_wagons(seed)
    slots = np.sort(rng.choice(1440 // _LEAST_GAP_MINUTES, count, replace=False))
    minutes = (_DAY_STARTS + _LEAST_GAP_MINUTES * slots) % 1440
    is_even, flows = rng.random(count) < 0.5, rng.dirichlet(2 * np.array(list(_SHARES.values())))
    numbers = 2000 + 2 * np.where(is_even, is_even.cumsum(), (~is_even).cumsum()) - ~is_even
    wagons = [rng.multinomial(size, rng.dirichlet(8 * flows)) for _ in range(count)]
    table = pd.DataFrame(wagons, columns=list(_SHARES)).assign(total=size, origin="simulated")
    table.insert(0, "train", numbers.astype(str))
    table.insert(1, "arrival time", [f"{minute // 60:02}:{minute % 60:02}" for minute in minutes])
    return table


def _train_wagons(seed: int) -> int:
    return int(np.random.default_rng([seed, 1]).choice([50, 55, 60, 65]))


def station(seed: int) -> Settings:
    """The resources, the outgoing trains with their remainders, and plain minutes."""
    rng, size = np.random.default_rng([seed, 2]), _train_wagons(seed)

    def train(name: str, groups: list[str], **more: object) -> dict[str, object]:
        standing = rng.integers(0, size // len(groups) // (1 + ("departures" in more)), len(groups))
        remainder = dict(zip(groups, standing.tolist(), strict=True))
        return {"name": name, "groups": groups, "wagons": size, "remainder": remainder} | more

    def between(least: int, most: int) -> int:
        return int(rng.integers(least, most + 1))

    outgoing = [train(name, [name]) for name in "ABCD"]
    outgoing += [train(name, list(name), own_tracks=True) for name in ("EF", "GH")]
    for name, hours in (("K", (0, 8, 16)), ("L", (4, 12, 20))):
        departures = [f"{hour:02}:{10 * between(0, 5):02}" for hour in hours]
        outgoing.append(train(name, [f"{name}{stop}" for stop in "123"], departures=departures))
    changes = {
        "station.name": text("Course project, variant {n}", n=seed),
        "one_day": True,
        "day_starts": "18:00",
        "form_on": "lead",
        "outgoing": outgoing,
        **{"receiving_tracks": 5, "receiving_crews": 1, "hump_locomotives": between(1, 2)},
        **{"forming_locomotives": 2, "departure_tracks": 6, "departure_crews": 2},
        **{"receiving_minutes": 5, "arrival_inspection_minutes": between(15, 20)},
        **{"running_round_minutes": between(5, 8), "pushing_minutes": between(3, 4)},
        **{"humping_minutes": between(7, 10), "trimming_minutes": between(3, 4)},
        **{"completion_minutes": between(8, 12), "transferring_minutes": between(10, 14)},
        **{"departure_inspection_minutes": 30, "dispatch_minutes": between(10, 15)},
        **{"hump_breaks_minutes": 60, "hump_available_share": 1},
    }
    return change_settings(Settings(), changes)


def _table_content(table: pd.DataFrame) -> bytes:
    file = ExcelFile()
    page = file.add(text("arrivals"), [9, 12, *[5] * len(_SHARES), 7, 10])
    headers = {"ru": ("Поезд", "Время прибытия", "Всего"), "uz": ("Poyezd", "Kelish vaqti", "Jami")}
    named = dict(zip(("train", "arrival time", "total"), headers.get(language(), ()), strict=False))
    page.line(list(table.rename(columns=named)), bold=True, bottom=1, text_wrap=True)
    for row in table.astype(object).itertuples(index=False):
        page.line([value or None for value in row])
    return file.content()


def write_variant(folder: Path, seed: int) -> list[Path]:
    """Write a student's task, and its answers in a folder of their own. Nothing is replaced."""
    checks.whole(0, seed=seed)
    names = ["arrivals.xlsx", "station.xlsx", "day.pdf", "day.xlsx"]
    paths = [
        folder / part / str(seed) / n
        for part, n in zip(["tasks"] * 2 + ["answers"] * 2, names, strict=True)
    ]
    for path in paths:
        check_new(path, path.suffix)
    write_new(paths[0], _table_content(arrivals(seed)))
    book = Workbook(paths[0], station(seed))
    book.write_setup(paths[1])
    schedule = plan_day(book)
    for path in paths[2:]:
        write_new(path, day_content(schedule, path.suffix), path.suffix)
    return paths


if __name__ == "__main__":
    data = resources.bundled_folder() / "data"
    arrivals(0).to_csv(data / resources.COURSE, index=False, lineterminator="\n")
    content = Workbook(data / resources.COURSE, station(0)).setup_bytes()
    (data / resources.COURSE_SETTINGS).write_bytes(content)
