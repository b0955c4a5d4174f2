"""A clerk who writes known wagons in a random mixture of the ways that clerks have."""

from collections import Counter
from datetime import datetime, timedelta
from itertools import groupby, zip_longest

import docx
import openpyxl

STATIONS = ["Бухара", "Термез-1", "Карши", "Самарканд", "Qo'qon", "Ташкент Товарный", "Хаваст"]
HEADERS = {
    "train": ["Номер поезда", "Поезд", "Poyezd raqami", "Train"],
    "position": ["№ п/п", "T/r", "Position"],
    "wagon": ["Номер вагона", "Vagon raqami", "Car number"],
    "destination": ["Станция назначения", "Назначение", "Borish stansiyasi", "Destination"],
    "count": ["Количество вагонов", "Вагонов", "Vagonlar soni", "Cars"],
    "moment": ["Дата и время прибытия", "Прибытие", "Arrival"],
    "date": ["Дата", "Дата прибытия", "Sana"],
    "time": ["Время", "Время прибытия", "Kelgan vaqti"],
    "hour": ["Час", "Hour"],
    "minute": ["Мин", "Minute"],
    "loaded": ["Гружёных", "Loaded", "Yukli"],
    "empty": ["Порожних", "Empty", "Bo'sh"],
    "makeup": ["Состав", "Назначение", "Разложение"],
    "operation": ["Операция", "Что было"],
}
DATES = ["%d.%m.%Y", "%d.%m.%y", "%Y-%m-%d", "%d-%m-%Y", "%d марта %Y г.", "%Y-yil %d-mart"]
CLOCKS = ["%H:%M", "%H.%M", "%H-%M", "%H ч %M мин", "%H:%M:%S"]
MOMENTS = ["{} {}", "{} в {}", "{} soat {}", "{1} {0}", "{}, {}"]
DITTOS = ["-//-", "-\\\\-", '"', "То же.", "— » —", "-//-//-"]
SPELLINGS = [str, str.upper, lambda name: name.replace("а", "a").replace("р", "p")]
SPELLINGS += [lambda name: name.replace("-", " ").replace("'", "ʻ"), lambda name: f"ст. {name}"]


def wagon_number(rng):
    digits = [rng.choice([2, 4, 5, 6, 9]), *(rng.randrange(10) for _ in range(6))]
    total = sum(sum(divmod(digit * (2 - n % 2), 10)) for n, digit in enumerate(digits))
    return int("".join(map(str, [*digits, -total % 10])))


def invent_trains(rng):
    """Four trains on two days: each a name, an arrival, and wagons as a number and a station."""
    trains = []
    for n, name in enumerate(rng.sample(range(2100, 3999), 4)):
        stations = [name for name, _ in groupby(rng.choices(STATIONS, k=rng.randint(4, 12)))]
        stations += [next(s for s in STATIONS if s != stations[-1])]
        wagons = [(wagon_number(rng), s) for s in stations for _ in range(rng.randint(2, 4))]
        minutes = 1440 * (n // 2) + 600 * (n % 2) + rng.randrange(60, 540, 10) + 7
        trains.append((name, datetime(2025, 3, 14) + timedelta(minutes=minutes), wagons))
    return trains


class Clerk:
    def __init__(self, rng):
        self.rng, pick = rng, rng.choice
        self.rows_are = pick(["wagons"] * 4 + ["counts", "kinds", "makeup", "pairs"])
        is_row = self.rows_are in ("makeup", "pairs")
        self.train_in = "column" if is_row else pick(["column", "once", "title", "form"])
        self.date_in = pick(["moment", "column", "once", "band", "sheet", "yearless", "hours"])
        if self.train_in in ("title", "form"):
            self.date_in = pick(["title", "title", "band", "sheet"])
        self.date, self.clock, self.moment = pick(DATES), pick(CLOCKS), pick(MOMENTS)
        self.words = {role: pick(headers) for role, headers in HEADERS.items()}
        is_list = self.rows_are == "wagons"
        self.ditto = pick(DITTOS) * (is_list and rng.random() < 0.3)
        self.spellings = SPELLINGS if rng.random() < 0.4 else [str]
        self.extra = pick(["", "signature", "totals", *["below", "beside", "adjoining"] * is_list])
        self.leaving = pick(["", "", "sheet", "below", "column"]) if is_list else ""
        self.in_two = self.date_in != "sheet" and self.extra in ("", "totals") and not self.leaving
        self.in_two = self.in_two and not is_row and rng.random() < 0.5
        self.roles = self._roles()
        self.group = pick(["{}-{}", "{} ({})", "{1} {0}", "{} {} ваг."]), pick([", ", "; "])

    def _roles(self):
        roles = {
            "wagons": ["wagon", "destination", *["position"] * (self.rng.random() < 0.6)],
            "counts": ["destination", "count"],
            "kinds": ["destination", "loaded", "empty"],
            "makeup": ["makeup"],
            "pairs": [],
        }[self.rows_are]
        moments = {"moment": ["moment"], "yearless": ["moment"], "hours": ["date", "hour"]}
        moments |= {"column": ["date", "time"], "once": ["date", "time"]}
        if self.train_in in ("column", "once"):
            roles += ["train", *moments.get(self.date_in, ["time"])]
        if self.leaving == "column" and self.train_in == "column" and "moment" in roles:
            roles.append("operation")
        self.rng.shuffle(roles)
        return [r for role in roles for r in ([role, "minute"] if role == "hour" else [role])]

    def sheets(self, trains):
        """Each sheet's title and rows."""
        days = [trains[:2], trains[2:]]
        if self.date_in == "sheet":
            sheets = {f"{day[0][1]:%d.%m.%Y}": self.page(day) for day in days}
        elif self.in_two:
            sheets = {"Лист1": beside(*map(self.page, days), gap=self.rng.randint(0, 2))}
        else:
            sheets = {"Лист1": self.page(trains)}
        wagons = [wagon for _, _, own in trains for wagon in own]
        left = [[4001 + n // 20, *wagon, "17.03.2025 10:00"] for n, wagon in enumerate(wagons)]
        header = ["Поезд", "Вагон", "Назначение", "Дата и время отправления"]
        last = list(sheets.values())[-1]
        if self.leaving == "sheet":
            sheets["Отправление"] = [[*header[:3], "Дата и время"], *left]
        elif self.leaving == "below":
            last += [[], ["Отправление"], header, *left]
        return sheets

    def page(self, trains):
        rows = [["Ведомость за март 2025 года"]] * (self.date_in == "yearless")
        header = [self.words[role] for role in self.roles]
        for n in range(1, 14 * (self.rows_are == "pairs")):
            header += [f"{self.words['destination']} {n}", f"{self.words['count']} {n}"]
        rows += [header] * ("train" in self.roles)
        for n, (name, arrived, wagons) in enumerate(trains):
            date, clock = arrived.strftime(self.date), arrived.strftime(self.clock)
            rows += [[date]] * (self.date_in == "band" and n % 2 == 0)
            is_dated = self.date_in == "title"
            if self.train_in == "title":
                rows += [[f"Поезд № {name}, прибыл {date * is_dated} в {clock}"], header]
            elif self.train_in == "form":
                rows += [[], ["Номер поезда", name], *[["Дата прибытия", date]] * is_dated]
                rows += [["Время прибытия", clock], header]
            rows += self.train(name, arrived, wagons, is_first=n % 2 == 0)
            rows += [["Итого", len(wagons)]] * (self.extra == "totals")
        if "operation" in self.roles:
            for n, (_, _, wagons) in enumerate(trains):
                rows += self.train(4001 + n, datetime(2025, 3, 17, 10), wagons, way="Отправление")
        totals = Counter(station for _, _, wagons in trains for _, station in wagons)
        summary = [["Назначение", "Количество вагонов"], *map(list, totals.items())]
        if self.extra == "signature":
            return [*rows, [], ["Оператор СТЦ", "", "(подпись)"], ["Дежурный", "________"]]
        if self.extra in ("beside", "adjoining"):
            above = [[]] * rows.index(header)
            return beside(rows, above + summary, gap=self.extra == "beside")
        return [*rows, [], *summary] if self.extra == "below" else rows

    def train(self, name, arrived, wagons, is_first=True, way="Прибытие"):
        date, clock = arrived.strftime(self.date), arrived.strftime(self.clock)
        moment = self.moment.format(date, clock)
        head = {"train": name, "date": date, "time": clock, "operation": way}
        head |= {"hour": arrived.hour, "minute": arrived.minute}
        head["moment"] = f"{arrived:%d.%m %H:%M}" if self.date_in == "yearless" else moment
        groups = [(s, len(list(own))) for s, own in groupby(wagons, lambda wagon: wagon[1])]
        groups = [(self.rng.choice(self.spellings)(station), count) for station, count in groups]
        if self.rows_are == "wagons":
            stations = [s if not n else self.ditto or s for s, size in groups for n in range(size)]
            cells = [
                {"position": n + 1, "wagon": wagons[n][0], "destination": station}
                for n, station in enumerate(stations)
            ]
        elif self.rows_are in ("counts", "kinds"):
            cells = [
                {"destination": s, "count": n, "loaded": n - n // 3, "empty": n // 3 or ""}
                for s, n in groups
            ]
        else:
            cells = [{"makeup": self.group[1].join(self.group[0].format(*g) for g in groups)}]
        rows = []
        for n, own in enumerate(cells):
            own = head | own
            if n and self.train_in == "once":
                own |= dict.fromkeys(head, "")
            if self.date_in == "once" and (n or not is_first):
                own["date"] = ""
            rows.append([own[role] for role in self.roles])
        rows[0] += [cell for group in groups for cell in group] * (self.rows_are == "pairs")
        return rows

    def write(self, trains, folder):
        sheets = self.sheets(trains)
        forms = [as_workbook, as_workbook, as_text, as_document, as_frame]
        write = self.rng.choice(forms) if len(sheets) == 1 else as_workbook
        self.form = write.__name__
        write(sheets, path := folder / "wagons")
        return path


def beside(left, right, gap):
    width = max(map(len, left)) + gap
    rows = zip_longest(left, right, fillvalue=[])
    return [[*one, *[""] * (width - len(one)), *other] for one, other in rows]


def padded(sheets):
    (rows,) = sheets.values()
    width = max(map(len, rows))
    return [[*map(str, row), *[""] * (width - len(row))] for row in rows]


def as_workbook(sheets, path):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append([None if cell == "" else cell for cell in row])
    book.save(path)


def as_text(sheets, path):
    rows = [['"' + cell.replace('"', '""') + '"' for cell in row] for row in padded(sheets)]
    path.write_bytes("\r\n".join(map(";".join, rows)).encode("utf-8-sig"))


def as_frame(sheets, path):
    lines = ["│" + "│".join(cell.center(12) for cell in row) + "│" for row in padded(sheets)]
    path.write_bytes("\n".join(["─" * 80, *lines, "─" * 80]).encode())


def as_document(sheets, path):
    rows, document = padded(sheets), docx.Document()
    table = document.add_table(0, len(rows[0]))
    for row in rows:
        for cell, value in zip(table.add_row().cells, row, strict=True):
            cell.text = value
    document.save(path)
