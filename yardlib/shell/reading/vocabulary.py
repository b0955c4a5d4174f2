"""What a header means, in English, Russian or Uzbek, whatever the order and ending of its words."""

import re
import unicodedata
from functools import lru_cache

# Within a role, an earlier line is preferred to a later one; names on one line are equals.
NAMES = {
    "train": [
        "индекс поезда|индекс|index_poezd|train index|poyezd indeksi|поезд индекси|indeks"
        "|индекс состава|номер и индекс поезда",
        "train|train id|поезд|poyezd|poezd|состав|train name|train code|поезда|trains",
        "номер поезда|№ поезда|поезд №|nom_poezd|train number|train no|train #|poyezd raqami"
        "|poyezd nomeri|поезд рақами|поезд номери|номер состава",
    ],
    "position": [
        "номер вагона в составе поезда|номер вагона в составе|номер в составе|№ в составе"
        "|npp_vag|position in train|position|позиция|позиция в составе|порядковый номер вагона"
        "|tarkibdagi o'rni|таркибдаги ўрни|o'rni|ўрни|wagon position|позиция вагона в составе"
        "|порядковый номер в составе|порядковый номер вагона в составе|место в составе"
        "|порядковый номер вагона в поезде|номер вагона в поезде|wagon position in train"
        "|номер в поезде",
        "номер по порядку|порядковый номер|№ п/п|№ по порядку|npp|pos|seq|sequence|tartib raqami"
        "|тартиб рақами|position number|sequence number",
        "№|n|no|#|t/r|т/р|п/п",
    ],
    "wagon": [
        "wagon|wagon number|wagon no|wagon #|wagon id|car|car number|car no|car id|wagnum|nom_vag"
        "|номер вагона|№ вагона|n вагона|вагон|вагон №|vagon|vagon raqami|vagon nomeri"
        "|вагон рақами|вагон номери|инвентарный номер вагона|номера вагонов|wagon numbers"
        "|№ вагонов|vagonlar raqami",
    ],
    "count": [
        "количество вагонов|вагонов|number of wagons|wagon count|n wagons|no of wagons|wagons"
        "|num wagons|number of cars|n cars|cars|вагонов в группе|количество вагонов в группе"
        "|vagonlar soni|vagon soni|количество вагонов в отцепе|вагонов в отцепе|group size"
        "|количество физических вагонов|физических вагонов|wagons in group"
        "|number of wagons in group",
        "количество|count|soni|шт|ваг|всего вагонов|итого вагонов|total wagons|jami vagonlar",
    ],
    "destination": [
        "destination code|код станции назначения|код ст. назнач|код ст. назначения|код назначения"
        "|st_id_dest|to station code|manzil stansiya kodi|манзил станция коди"
        "|код станции назначения вагона|destination id",
        "destination|destination station|dest|to station|to station name|destination name"
        "|станция назначения|станция назначения вагона|ст. назнач|ст. назначения|ст. назн"
        "|наименование станции назначения|назначение|stan_nazn|manzil|manzil stansiya"
        "|manzil stansiyasi|манзил|манзил станция|манзил станцияси|belgilangan stansiya"
        "|белгиланган станция|tayinlangan stansiya|тайинланган станция|назначение вагона"
        "|наименование станции назначения вагона|назначение группы|назначение отцепа",
        "group|группа|guruh|гуруҳ",
    ],
    "length": [
        "length|wagon length|car length|длина|длина вагона|длина по осям автосцепки"
        "|длина по осям автосцепок|uzunlik|uzunligi|vagon uzunligi|узунлик|узунлиги|вагон узунлиги"
        "|длина вагона по осям автосцепки",
        "условная длина|условная длина вагона|усл. длина|conventional length|shartli uzunlik"
        "|shartli uzunligi|шартли узунлик|шартли узунлиги",
    ],
    "row_length": [
        "group length|total length|общая длина|длина отцепа|длина вагонов|общая длина вагонов"
        "|общая длина группы|длина группы вагонов|условная длина группы|общая условная длина",
    ],
    "arrived": [
        "arrived|arrived at|arrival|arrival datetime|дата и время прибытия|дата операции прибытия"
        "|прибытие|kelgan sana va vaqt|келган сана ва вақт|прибытие поезда"
        "|дата и время прибытия поезда",
        "arrival date|дата прибытия|kelgan sana|kelgan sanasi|келган сана|келган санаси"
        "|дата прибытия поезда",
        "дата и время операции|date_op|operdate|дата операции|дата и время|datetime|timestamp"
        "|sana va vaqt|сана ва вақт",
        "date|дата|sana|сана",
    ],
    "time": [
        "arrival time|время прибытия|kelgan vaqt|kelgan vaqti|kelish vaqti|келган вақт"
        "|келган вақти|келиш вақти|время прибытия поезда",
        "время операции|time|время|vaqt|vaqti|вақт|вақти",
    ],
    "direction": [
        "train direction|направление прибытия|направление прибытия поезда|подход|arrival direction"
        "|направление движения|направление следования поезда",
        "direction|направление",
        "train kind|категория поезда|род состава",
    ],
    "sorting_minutes": [
        "sorting minutes|sorting time|sorting duration|время сортировки поезда|время сортировки "
        "состава|продолжительность сортировки поезда|продолжительность сортировки состава"
        "|measured sorting time|фактическая продолжительность сортировки|sorting time minutes",
    ],
    "label": ["label|destination label"],
    "vehicle": ["род вагона|род подвижного состава|тип пс|vehicle type"],
    "origin": ["origin"],
}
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
    "count": "count qty quantity количеств* колич кол колво число soni сони",
    "station": "station* st stan станц* стан ст stansiya* stantsiya*",
    "destination": "dest destination* назн* nazn* manzil* манзил* belgilangan белгиланган "
    "tayinlangan тайинланган",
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
    "arrival": "arriv* приб* kelgan kelish келган келиш",
    "operation": "operation oper op операц*",
    "direction": "direction* направлен* yo'nalish* йўналиш*",
    "kind": "kind type category род вид тип категори* turi тури toifa* тоифа*",
    "sorting": "sort sorting humping сортиров* расформиров* роспуск* saralash* саралаш* "
    "tarqatish* тарқатиш*",
    "duration": "duration продолжительност* длительност* davomiyli* давомийли*",
    "physical": "физ физическ*",
    "measured": "measured actual факт* haqiqiy",
    "departure": "origin from depart* отпр* формиров* jo'nat* жўнат*",
    # Words of columns that are never destinations in a matrix, and never name a train.
    "other": "weight mass tonnes tons axles track cargo owner note notes remark* вес веса "
    "масс* тонн* брутто нетто тара осей оси осн* путь пути груз груза грузов собственник* "
    "примеч* локомотив* порожн* гружен* og'irli* yuk* izoh minutes минут* мин",
    "": "of the in at and по в во на и для va ва шт штук pcs ед ta dona дона",
}
_UNITS = {
    "m": "m|м|metres|meters|metre|meter|metr|метр|метров|метры|в метрах",
    "cm": "cm|см|sm",
    "mm": "mm|мм|в мм",
    "ft": "ft|feet|foot|фут|футы|футов|в футах|fut",
    "conventional": "усл|усл. ваг|усл. ед|у.в|условных вагонов|в условных вагонах|conventional",
    "minutes": "min|mins|minutes|мин|минут|минуты|в минутах|daqiqa|daq|дақиқа"
    "|ч:мм|чч:мм|h:mm|hh:mm",
    "hours": "h|hours|ч|час|часы|часов|в часах|soat|соат",
}
_TWINS = str.maketrans("аеорсухквмнтёқғҳў", "aeopcyxkbmhtekгxy")
_LONGEST_HEADER = 200


@lru_cache(maxsize=20_000)
def key(text: str) -> str:
    """Text without case, spaces, punctuation or the difference between Latin and Cyrillic twins."""
    plain = unicodedata.normalize("NFKC", text).casefold().translate(_TWINS)
    return re.sub(r"[\W_ʻʼ]", "", plain.replace("#", "no"))


def keys(names: str) -> set[str]:
    return {key(name) for name in names.split("|")}


_FORMS = [(form, word) for word, forms in _WORDS.items() for form in forms.split()]
_WHOLE = {key(form): word for form, word in _FORMS if not form.endswith("*")}
_STEMS = [(key(form), word) for form, word in _FORMS if form.endswith("*")]


@lru_cache(maxsize=20_000)
def words(header: str) -> frozenset[str]:
    """The words of a header without their endings. One that is not known begins with `?`."""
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
    for role, lines in NAMES.items()
    for rank, line in enumerate(lines)
    for name in line.split("|")
]
_BY_KEY = {key(name): found for name, found in _RANKED}
# A bare "number" or "from" is too vague to match in another form, and "other" is no one word.
_BY_WORDS = {
    words(name): found
    for name, found in reversed(_RANKED)
    if words(name) - {"number", "departure"} and "other" not in words(name)
}
_UNIT_OF = {name: unit for unit, names in _UNITS.items() for name in keys(names)}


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
        elif role and (not rest or (role == "sorting_minutes" and unit in ("minutes", "hours"))):
            return role, rank, unit
    return "", 0, ""


def is_listed(header: str) -> bool:
    """Whether a header is written as the list of names has it, in no other order or form."""
    return key(header) in _BY_KEY


def stated_unit(header: str) -> str:
    """The unit at the end of any header, such as `L, mm`; empty where none is known."""
    last = re.split(r"[,(\[_\s]+", header.strip(" )]."))[-1]
    return meaning(header)[2] or _UNIT_OF.get(key(last), "")
