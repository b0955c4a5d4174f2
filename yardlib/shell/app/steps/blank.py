"""The offer of a blank workbook, for wagons whose own file cannot be read."""

from ipywidgets import Widget

from yardlib.shell.app import markup
from yardlib.shell.app.controls import heading, html
from yardlib.shell.blank import blank_workbook
from yardlib.words import text


def offer_blank() -> list[Widget]:
    hint = text("Paste your wagons into it, save it, and choose it in step 1.")
    address, name = markup.inline(blank_workbook()), text("Wagon list") + ".xlsx"
    link = markup.download(text("Download a blank workbook"), address, name, primary=False)
    return [heading(text("If your file cannot be read"), hint), html(link)]
