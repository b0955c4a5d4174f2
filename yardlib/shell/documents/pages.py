"""The report's HTML pages. Each is whole in itself and needs no network."""

from functools import partial
from pathlib import Path
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined

from yardlib.declaring import meanings_of
from yardlib.shell.documents.content import Content, flatten
from yardlib.shell.documents.front import front_page, input_rows
from yardlib.shell.settings.schema import meanings
from yardlib.shell.workbook.basis import source_text
from yardlib.station.delivery import Leg
from yardlib.words import language, number, plural_form, translated

TEMPLATES = Environment(
    loader=PackageLoader("yardlib.shell.documents"),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
    extensions=["jinja2.ext.i18n"],
)
TEMPLATES.install_gettext_callables(translated, plural_form, newstyle=True)  # type: ignore[attr-defined]
TEMPLATES.policies["ext.i18n.trimmed"] = True
TEMPLATES.filters["flatten"] = flatten
TEMPLATES.globals["source_text"] = source_text
TEMPLATES.globals.update(
    front_page=front_page,
    input_rows=input_rows,
    language=language,
    meanings=meanings,
    leg_keys=partial(meanings_of, Leg),
    number=number,
)


def write_pages(
    folder: Path, title: str, contents: list[Content], summary: dict[str, Any], documents: list[str]
) -> None:
    shared = {"title": title, "contents": contents, "summary": summary, "documents": documents}

    def write(name: str, template: str, **values: Any) -> None:
        page = TEMPLATES.get_template(template).render(shared | values)
        (folder / f"{name}.html").write_text(page, encoding="utf-8")

    write("index", "index.html")
    write("methods", "methods.html")
    for place, content in enumerate(contents):
        before = contents[place - 1] if place else None
        after = contents[place + 1] if place + 1 < len(contents) else None
        write(content.name, "chapter.html", content=content, before=before, after=after)
