"""The roles that a column of a wagon table can have. A new role begins as a row of `ROLES`."""

from dataclasses import dataclass

from yardlib.words import message

# The ways in which each unit is written after a header.
UNITS = {
    "m": "m|м|metres|meters|metre|meter|metr|метр|метров|метры|в метрах",
    "cm": "cm|см|sm",
    "mm": "mm|мм|в мм",
    "ft": "ft|feet|foot|фут|футы|футов|в футах|fut",
    "conventional": "усл|усл. ваг|усл. ед|у.в|условных вагонов|в условных вагонах|conventional",
    "minutes": "min|mins|minute|minutes|мин|минута|минут|минуты|в минутах|daqiqa|daq|дақиқа",
    "clock": "ч:мм|чч:мм|h:mm|hh:mm|ч:мин|час:мин",
    "hours": "h|hour|hours|ч|час|часы|часов|в часах|soat|соат",
}


@dataclass(frozen=True)
class Role:
    """What a column can mean, and the headers that say so.

    Attributes
    ----------
    headers
        Lines of headers joined by `|`. An earlier line is preferred; those of one line are equals.
    label, meaning
        The words for it on the page and in the set-up workbook. A role without them is found by
        its header alone, and the setting `columns` cannot name it.
    units
        The keys of `UNITS` that may follow its header. A length may have any unit.
    of_train
        Whether it is said of a whole train. Text on one of its rows then holds for them all.
    first_serves
        Whether the first of several such columns is read. Otherwise the user is asked which.
    kept
        Whether it adds a column to the wagon table: as text, unless `rows.extras` has a reader.
    """

    headers: list[str]
    label: str = ""
    meaning: str = ""
    units: tuple[str, ...] = ()
    of_train: bool = False
    first_serves: bool = False
    kept: bool = False


ROLES = {
    message("train"): Role(
        [
            "индекс поезда|индекс|index_poezd|train index|poyezd indeksi|поезд индекси|indeks"
            "|индекс состава|номер и индекс поезда|индекс поезда прибытия",
            "train|train id|поезд|poyezd|poezd|состав|train name|train code|поезда|trains",
            "номер поезда|№ поезда|поезд №|nom_poezd|npoezd|train number|train no|train #"
            "|poyezd raqami"
            "|poyezd nomeri|поезд рақами|поезд номери|номер состава|номер поезда прибытия"
            "|inbound train|inbound train id|прибыл с поездом",
        ],
        message("Train"),
        message("The train's name, number or index."),
    ),
    message("position"): Role(
        [
            "номер вагона в составе поезда|номер вагона в составе|номер в составе|№ в составе"
            "|npp_vag|position in train|position|позиция|позиция в составе|порядковый номер вагона"
            "|tarkibdagi o'rni|таркибдаги ўрни|o'rni|ўрни|wagon position|позиция вагона в составе"
            "|порядковый номер в составе|порядковый номер вагона в составе|место в составе"
            "|порядковый номер вагона в поезде|номер вагона в поезде|wagon position in train"
            "|номер в поезде|№ с головы|№ с хвоста|position from head|position from tail",
            "номер по порядку|порядковый номер|№ п/п|№ по порядку|npp|pos|seq|sequence"
            "|tartib raqami|тартиб рақами|position number|sequence number|seq no",
            "№|n|no|#|t/r|т/р|п/п",
        ],
        message("Place in the train"),
        message("The wagon's place in its train."),
    ),
    message("wagon"): Role(
        [
            "wagon|wagon number|wagon no|wagon #|wagon id|car|car number|car no|car id|wagnum|nvag"
            "|nom_vag|номер вагона|№ вагона|n вагона|вагон|вагон №|vagon|vagon raqami|vagon nomeri"
            "|вагон рақами|вагон номери|инвентарный номер вагона|номера вагонов|wagon numbers"
            "|№ вагонов|vagonlar raqami",
        ],
        message("Wagon number"),
        message("The wagon's number."),
    ),
    message("destination"): Role(
        [
            "destination code|код станции назначения|код ст. назнач|код ст. назначения"
            "|код назначения|st_id_dest|to station code|manzil stansiya kodi|манзил станция коди"
            "|код станции назначения вагона|destination id",
            "destination|destination station|dest|to station|to station name|destination name"
            "|станция назначения|станция назначения вагона|ст. назнач|ст. назначения|ст. назн"
            "|наименование станции назначения|назначение|stan_nazn|manzil|manzil stansiya"
            "|manzil stansiyasi|манзил|манзил станция|манзил станцияси|belgilangan stansiya"
            "|белгиланган станция|tayinlangan stansiya|тайинланган станция|назначение вагона"
            "|наименование станции назначения вагона|назначение группы|назначение отцепа"
            "|stnazn",
            "group|группа|guruh|гуруҳ|block|block name|block code|блок",
        ],
        message("Destination"),
        message("Where the wagon is going."),
    ),
    message("length"): Role(
        [
            "length|wagon length|car length|длина|длина вагона|длина по осям автосцепки"
            "|длина по осям автосцепок|uzunlik|uzunligi|vagon uzunligi|узунлик|узунлиги"
            "|вагон узунлиги|длина вагона по осям автосцепки",
            "условная длина|условная длина вагона|усл. длина|conventional length|shartli uzunlik"
            "|shartli uzunligi|шартли узунлик|шартли узунлиги",
        ],
        message("Wagon length"),
        message("The wagon's length."),
    ),
    message("arrived"): Role(
        [
            "arrived|arrived at|arrival|arrival datetime|дата и время прибытия"
            "|дата операции прибытия|прибытие|kelgan sana va vaqt|келган сана ва вақт"
            "|actual arrival|фактическое прибытие|дата прихода"
            "|прибытие поезда|дата и время прибытия поезда",
            "arrival date|дата прибытия|kelgan sana|kelgan sanasi|келган сана|келган санаси"
            "|дата прибытия поезда",
            "дата и время операции|date_op|operdate|дата операции|дата и время|datetime|timestamp"
            "|дата последней операции|дата и время последней операции|sana va vaqt|сана ва вақт",
            "date|дата|sana|сана",
            "day|день|сутки|kun|кун|число месяца|day number|day of arrival|день прибытия",
        ],
        message("Date of arrival"),
        message("The date of arrival, with or without its time."),
        of_train=True,
    ),
    message("time"): Role(
        [
            "arrival time|время прибытия|kelgan vaqt|kelgan vaqti|kelish vaqti|келган вақт"
            "|келган вақти|келиш вақти|время прибытия поезда",
            "время операции|time|время|vaqt|vaqti|вақт|вақти",
            "час|часы|hour|hours|soat|soati|соат|час прибытия|arrival hour",
        ],
        message("Time of arrival"),
        message("The time of arrival, if it has a column of its own."),
        units=("hours", "clock"),
        of_train=True,
        first_serves=True,
    ),
    message("count"): Role(
        [
            "количество вагонов|вагонов|number of wagons|wagon count|n wagons|no of wagons|wagons"
            "|num wagons|number of cars|n cars|cars|вагонов в группе|количество вагонов в группе"
            "|vagonlar soni|vagon soni|количество вагонов в отцепе|вагонов в отцепе|group size"
            "|количество физических вагонов|физических вагонов|wagons in group"
            "|number of wagons in group|no of cars",
            "количество|count|soni|шт|ваг|всего вагонов|итого вагонов|total wagons|jami vagonlar",
        ],
        message("Number of wagons"),
        message("The number of wagons, where a row stands for several."),
    ),
    message("direction"): Role(
        [
            "train direction|направление прибытия|направление прибытия поезда|подход"
            "|arrival direction|направление движения|направление следования поезда",
            "direction|направление",
            "train kind|категория поезда|род состава",
        ],
        message("Direction"),
        message("The train's direction."),
        of_train=True,
        first_serves=True,
        kept=True,
    ),
    message("sorting_minutes"): Role(
        [
            "sorting minutes|sorting time|sorting duration|время сортировки поезда"
            "|время сортировки состава|продолжительность сортировки поезда"
            "|продолжительность сортировки состава|measured sorting time"
            "|фактическая продолжительность сортировки|sorting time minutes",
        ],
        message("Measured sorting time"),
        message("The measured minutes to sort the train."),
        units=("minutes", "hours", "clock"),
        of_train=True,
        first_serves=True,
        kept=True,
    ),
    message("departed"): Role(
        [
            "departed|departed at|departure datetime|дата и время отправления|jo'nagan sana va vaqt"
            "|жўнаган сана ва вақт|дата и время отправления вагона|дата и время убытия",
            "departure|отправление|убытие|departure date|дата отправления|дата убытия|jo'nagan sana"
            "|жўнаган сана|time out|date out|отправлен|убыл",
        ],
        message("Date of departure"),
        message("When the wagon left this station, with or without the time."),
        first_serves=True,
        kept=True,
    ),
    message("departure_time"): Role(
        ["departure time|время отправления|время убытия|jo'nagan vaqt|jo'nash vaqti|жўнаган вақт"],
        message("Time of departure"),
        message("The time of that departure, if it has a column of its own."),
        units=("hours", "clock"),
        first_serves=True,
    ),
    message("operation"): Role(
        [
            "операция|operation|код операции|вид операции|наименование операции|операция с вагоном"
            "|мнемокод операции|событие|event|amal|amaliyot|operatsiya|приб/отпр|in/out|kop_vmd",
        ],
        message("Operation"),
        message("Whether the row is an arrival or a departure, in a file that lists both."),
        first_serves=True,
    ),
    # The length of all the wagons of a row; a destination's name beside its code; the kind of
    # vehicle, which shows a locomotive; and the mark of a simulated file.
    message("row_length"): Role(
        [
            "group length|total length|общая длина|длина отцепа|длина вагонов|общая длина вагонов"
            "|общая длина группы|длина группы вагонов|условная длина группы|общая условная длина",
        ],
        first_serves=True,
    ),
    message("label"): Role(["label|destination label"], first_serves=True),
    message("vehicle"): Role(
        ["род вагона|род подвижного состава|тип пс|vehicle type"], first_serves=True
    ),
    message("origin"): Role(["origin"], of_train=True, first_serves=True),
}
NAMEABLE = tuple(name for name, role in ROLES.items() if role.label)
KEPT = tuple(name for name, role in ROLES.items() if role.kept)
# The rank of the headers that are no more than "day" or "hour".
BARE_RANKS = {"arrived": 4, "time": 2}
