"""Each chapter's sentences, tables and figures that depend on results.

Bundled notebooks do not import these modules. They call `show.part("module.name")`, which runs the
function `show_name` with the workbook. Copies of older notebooks call many of the other functions,
so one that the compatibility test misses after a change needs its old name in `yardlib.released`.
"""
