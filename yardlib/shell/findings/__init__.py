"""Each chapter's sentences, tables and figures that depend on results.

Notebooks do not import these modules. They call `show.part("module.name")`, which runs the function
`show_name` with the workbook; the rest of each module is free to change.
"""
