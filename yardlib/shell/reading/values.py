"""Numbers and codes as people and spreadsheets write them."""

import re

from yardlib.names import identity, tidy

_MARKS = (
    "|-|--|---|–|—|_|?|??|???|.|…|...|*|na|n/a|n.a.|nan|nat|<na>|null|(null)|<null>|[null]|\\n|nil"
    "|none|unknown|undefined|(blank)|no data|н/д|н.д.|нд|б/н|нет|нет данных|пусто|(пусто)"
    "|неизвестно|неизвестна|не указано|не указана|не указан|не определено|не определена"
    "|отсутствует|yo'q|yo‘q|yoʻq|yo’q|йўқ|noma'lum|noma’lum|nomaʼlum|номаълум"
)
_MISSING = set(_MARKS.split("|"))
_ERROR = re.compile(r"#(n/a|н/д|[^\W\d]+(/0)?[!?]|#+)|err:\d+")
_DITTO = re.compile(
    r"""[-–—_.\s]*(?:(?:[/\\|"“”„«»'`’‘〃″=^↑↓]|,,)[-–—_.\s]*)+"""
    r"|[-–—]+ ?(11|ii|ll) ?[-–—]+"
    r"|\W*(то[ -]?же( самое)?|так ?же|ту?да ?же|там же|тот же|та же|т/ж|т\. ?ж|аналогично|см\. выше"
    r"|ditto|do\.|idem|(the )?same( as above)?|as above|o\W?[ʻʼ]?sha|xuddi shu\w*|aynan( shu)?"
    r"|shuning o\W?[ʻʼ]?zi|ўша|худди шу\w*|shu yerga|шу ерга)\W*",
    re.IGNORECASE,
)
# How a spreadsheet's subtotals end: "Бухара Итог", "Grand Count".
_SUBTOTALS = re.compile(r".*\S (итого?|всего|количество|total|count|jami|жами)\W*", re.IGNORECASE)
_PART = re.compile(r"в т\. ?ч|в том числе|из них|of which|incl|shundan|jumladan", re.IGNORECASE)
_REMAINDER = re.compile(r"\W*(остат|наличие на|remainder|on hand|qoldi[qg]|қолдиқ)", re.IGNORECASE)
_TOTALS = re.compile(
    r"\W*(итого|итог|всего|в том числе|total|totals|subtotal|grand total|sum"
    r"|сумма|общий итог|umumiy|jami|hammasi|жами|ҳаммаси)\b",
    re.IGNORECASE,
)
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?", re.IGNORECASE)
INDEX = re.compile(r"(?<!\d)(\d{4,6})[ +_/-]{1,3}(\d{2,3})[ +_/-]{1,3}(\d{4,6})(?!\d)")
_PLAIN_SIGNS = str.maketrans("−－．，", "--.,")


def is_missing(text: str) -> bool:
    """Whether a cell is empty, a mark for nothing, or a spreadsheet's error."""
    plain = tidy(text).casefold()
    return plain in _MISSING or bool(_ERROR.fullmatch(plain))


def is_ditto(text: str) -> bool:
    """Whether a cell is nothing but ditto marks, or a word for "the same"."""
    return len(text) < 40 and bool(_DITTO.fullmatch(text.strip()))


def is_total(text: str) -> bool:
    return bool(_TOTALS.match(text))


def is_subtotal(text: str) -> bool:
    return is_total(text) or (len(text) < 200 and bool(_SUBTOTALS.fullmatch(text)))


def is_part(header: str) -> bool:
    """Whether a header counts some of what another column counts."""
    return bool(_PART.search(header))


def is_remainder(text: str) -> bool:
    return bool(_REMAINDER.match(text))


def parse_number(text: str) -> float | None:
    """A number with either decimal mark and any spacing of thousands; None for anything else."""
    text = tidy(text).removeprefix("'").translate(_PLAIN_SIGNS)
    text = re.sub(r"(?<=\d)[ '’](?=\d{3}(?!\d))", "", text)
    if "," in text and "." in text:
        thousands = min(",.", key=text.index)
        text = re.sub(re.escape(thousands) + r"(?=\d{3}[.,])", "", text)
    text = text.replace(",", ".")
    return float(text) if _NUMBER.fullmatch(text) else None


def parse_count(text: str) -> float | None:
    """A number that may have a word for wagons after it, or a sum as `6+2`. A dash is none."""
    if text.strip() in ("-", "–", "—"):
        return 0.0
    if re.fullmatch(r"\s*\d{1,3}(\s*\+\s*\d{1,3})+\s*", text):
        return float(sum(map(int, text.split("+"))))
    return parse_number(re.sub(r"(?i)(?<=\d)\s*(ваг|шт|wag|car|ta\b|vag)\D*$", "", text))


def parse_length(text: str) -> float | None:
    """A number that may have the sign for metres after it."""
    return parse_number(re.sub(r"(?<=\d)\s*[mм]\.?\s*$", "", text))


def train_identity(name: str) -> str:
    """What two spellings of one train share: an index has the same parts, however it is joined."""
    if len(name) > 9 and (index := INDEX.fullmatch(name)):
        return f"{index[1]}-{index[2]:0>3}-{index[3]}"
    return identity(re.sub(r"^[№#] ?(?=\d)", "", name))


def parse_minutes(text: str) -> float | None:
    """A duration: `45`, `45 мин`, `0:45`, `0:45:30` or `1 ч 5 мин`; None for anything else."""
    text = re.sub(r"^1899-12-3\dt", "", tidy(text).casefold())
    if clock := re.fullmatch(r"(\d{1,3}):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?", text):
        return 60 * int(clock[1]) + int(clock[2]) + float(clock[3] or 0) / 60
    worded = r"(?:([\d.,]+) ?(?:ч|h|soat|соат)[^\W\d]*\.? ?)?(?:([\d.,]+) ?(?:м|m|daq|дақ)\D*)?"
    if text and (parts := re.fullmatch(worded, text)):
        hours, minutes = (parse_number(part or "0") for part in parts.groups())
        return None if hours is None or minutes is None else 60 * hours + minutes
    return parse_number(text)
