"""What a header means, in English, Russian or Uzbek, whatever the order and ending of its words."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from functools import lru_cache

from yardlib.names import TWINS
from yardlib.shell.reading.roles import ROLES, UNITS

# Each word that headers are made of, with its other forms. A final * stands for any ending.
_WORDS = {
    "train": "train trains поезд* п-да poyezd* poezd*",
    "within": "within tarkibdagi таркибдаги poyezddagi поезддаги",
    "consist": "состав состава составе составов tarkib* таркиб* consist",
    "index": "index* индекс* инд indeks*",
    "number": "number numbers num nom no nr n номер* ном raqam* рақам* nomer*",
    "id": "id",
    "wagons": "wagons cars railcars вагонов вагоны vagonlar* вагонлар*",
    "wagon": "wagon waggon car railcar wag vag ваг вагон* vagon*",
    "count": "count qty quantity количеств* колич кол колво число soni сони miqdor* миқдор*",
    "station": "station* st stan станц* стан ст stansiya* stantsiya*",
    "destination": "dest destination* назн* nazn* manzil* манзил* belgilangan белгиланган "
    "tayinlangan тайинланган borish boradigan boruvchi бориш борадиган",
    "code": "code код кода коди коды kod kodi еср esr",
    "name": "name наим* назван* nomi номи",
    "group": "group групп* guruh* гуруҳ*",
    "position": "position pos позиц* o'rni o'rin ўрни",
    "order": "поряд* tartib* тартиб*",
    "length": "length len длин* дл uzunli* узунли*",
    "total": "total общ* суммарн* umumiy умумий",
    "conventional": "conventional усл услов* shartli шартли",
    "date": "date дат* sana* сана*",
    "time": "time врем* vaqt* вақт*",
    "arrival": "arriv* arr inbound incoming приб* kelgan kelish келган келиш",
    "operation": "operation oper op операц*",
    "direction": "direction* направлен* yo'nalish* йўналиш*",
    "kind": "kind type category род вид тип категори* turi тури toifa* тоифа*",
    "sorting": "sort sorting humping сортиров* расформиров* роспуск* saralash* саралаш* "
    "tarqatish* тарқатиш*",
    "duration": "duration продолжительност* длительност* davomiyli* давомийли*",
    "physical": "физ физическ*",
    "measured": "measured actual факт* haqiqiy",
    "departure": "origin from depart* dep outbound outgoing отпр* формиров* jo'nat* жўнат* "
    "jo'nagan jo'nash жўнаган ketgan ketish кетган кетиш",
    "loaded": "loaded loads laden гружен* груж гр yukli yuklangan юкли",
    "empty": "empty empties порожн* порож пор bo'sh бўш",
    "stock": "кр пл пв цс крыты* платформ* полуваг* цистерн* рефр* хоппер* boxcars gondolas tanks",
    # Words of columns that are never destinations in a matrix, and never name a train.
    "other": "weight mass tonnes tons axles track cargo owner note notes remark* вес веса "
    "масс* тонн* брутто нетто тара осей оси осн* путь пути груз груза грузов собственник* "
    "примеч* локомотив* og'irli* yuk* izoh minutes минут* мин",
    "": "of the in at and по в во на и для va ва шт штук pcs ед ta dona дона",
}
_LONGEST_HEADER = 200
KINDS = {"loaded", "empty", "stock"}
COUNTING = {"wagons", "wagon", "count", "number", "physical", "total"}


@lru_cache(maxsize=20_000)
def key(text: str) -> str:
    """Text without case, spaces, punctuation or the difference between Latin and Cyrillic twins."""
    plain = unicodedata.normalize("NFKC", text).casefold().translate(TWINS)
    return re.sub(r"[\W_ʻʼ]", "", plain.replace("#", "no"))


def keys(names: str) -> set[str]:
    return {key(name) for name in names.split("|")}


_FORMS = [(form, word) for word, forms in _WORDS.items() for form in forms.split()]
_WHOLE = {key(form): word for form, word in _FORMS if not form.endswith("*")}
_STEMS = [(key(form), word) for form, word in _FORMS if form.endswith("*")]


@lru_cache(maxsize=20_000)
def words(header: str) -> frozenset[str]:
    """The words of a header without their endings. One that is not known begins with `?`."""
    if not re.search(r"[^\W\d]|#|№", header):
        return frozenset({"?"} if header.strip() else ())
    spaced = re.sub(r"(?<=[a-zа-я])(?=[A-ZА-Я][a-zа-я])|(?<=[№#])|(?=[№#])", " ", header)
    spaced = re.sub(r"(?i)\bкол[-. ]*во\b", "кол", spaced)
    spaced = re.sub(
        r"(?i)(?<![^\W_])(в|in)[ _](the )?(поезде|составе|train|consist)( поезда)?",
        "within",
        spaced,
    )
    found = set()
    for part in filter(None, map(key, re.split(r"[\s_.,;:/\\()\[\]-]+", spaced[:_LONGEST_HEADER]))):
        stems = (word for stem, word in _STEMS if part.startswith(stem))
        found.add(_WHOLE[part] if part in _WHOLE else next(stems, "?" + part[:6]))
    return frozenset(found - {""})


def known_words(header: str) -> set[str]:
    return {word for word in words(header) if word[0] != "?"}


_RANKED = [
    (name, (role, rank))
    for role in ROLES
    for rank, line in enumerate(ROLES[role].headers)
    for name in line.split("|")
]
_BY_KEY = {key(name): found for name, found in _RANKED}
# A bare "number" or "from" is too vague to match in another form, and "other" is no one word.
_BY_WORDS = {
    words(name): found
    for name, found in reversed(_RANKED)
    if words(name) - {"number", "departure"} and "other" not in words(name)
}
_UNIT_OF = {name: unit for unit, names in UNITS.items() for name in keys(names)}


@lru_cache(maxsize=20_000)
def meaning(header: str) -> tuple[str, int, str]:
    """A header's role, its rank among the names of that role, and the unit that it states."""
    if len(header) > _LONGEST_HEADER:
        return "", 0, ""
    stems = [(header, "")] + [
        (header[: cut.start()], header[cut.end() :].strip(" )]"))
        for cut in re.finditer(r"[,(\[_\s]+|(?<=[a-z])(?=[A-Z])", header[:80])
    ]
    for stem, rest in stems:
        role, rank = _BY_KEY.get(key(stem)) or _BY_WORDS.get(words(stem), ("", 0))
        unit = _UNIT_OF.get(key(rest), "")
        if role in ("length", "row_length"):
            plain = "conventional" if "conventional" in words(stem) else rest
            unnamed = re.fullmatch(r"[^\W\d]{1,6}\.?", rest) and not known_words(rest)
            if not rest or unit or unnamed:
                return role, rank, unit or plain
        elif role and (not rest or unit in ROLES[role].units):
            return role, rank, unit
    return "", 0, ""


def is_kind(header: str) -> bool:
    """Whether a header is that of one kind of wagons, such as the loaded or the empty ones."""
    return bool(words(header) & KINDS) and words(header) <= KINDS | COUNTING


def is_listed(header: str) -> bool:
    """Whether a header is written as the list of names has it, in no other order or form."""
    return key(header) in _BY_KEY


def stated_unit(header: str) -> str:
    """The unit at the end of any header, such as `L, mm`; empty where none is known."""
    last = re.split(r"[,(\[_\s]+", header.strip(" )]."))[-1]
    return meaning(header)[2] or _UNIT_OF.get(key(last), "")


def roles_named(row: Sequence[str], columns: Mapping[str, str]) -> set[str]:
    """The roles that the cells of a row name, if it is a header. `columns` are the user's own."""
    chosen = {key(header): role for role, header in columns.items() if header}
    chosen = {name: role for name, role in chosen.items() if not re.fullmatch(r"\d{1,3}", name)}
    cells = (cell for cell in row if 0 < len(cell) < 200 and not cell.isdecimal())
    named = (chosen.get(key(c)) or meaning(c)[0] or "count" * is_kind(c) for c in cells)
    return set(named) - {""}
