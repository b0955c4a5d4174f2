"""What a chapter uses beside the methods. Each name is imported when first used."""

from yardlib import lazy_names

__all__, __getattr__, __dir__ = lazy_names(
    __name__,
    {
        "shell.opening.chapter": "open_chapter ChapterDisplay",
        "shell.opening.choice": "open_start choose_station",
        "shell.reading.refusals": "Unsettled",
        "shell.workbook.book": "Workbook",
        "shell.workbook.display": "Display",
        "shell.workbook.exercise": "Exercise",
        "shell.workbook.finding": "Finding",
        "shell.workbook.plans": "Plans",
        "shell.workbook.yard": "YardAtWork",
        "shell.workbook.track_study": "TrackStudy",
        "shell.workbook.flows": "assigned_tracks",
        "shell.workbook.widgets": "explore",
        "shell.plots.charts": "plot_lines",
        "shell.plots.hump": "plot_hump",
        "shell.plots.sorting": "plan_stages plot_stages",
        "shell.schedule.choosing": "plan_day Schedule",
        "shell.schedule.figure": "plot_day",
        "shell.schedule.files": "write_day",
        "shell.reports.report": "Request write_report",
        "shell.app": "open_page",
        "words": "text use_language",
    },
)
