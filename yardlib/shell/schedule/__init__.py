"""The daily plan-schedule: one day of a run, laid out in millimetres, as SVG, PDF and Excel."""
