"""A station's settings: a set-up workbook or TOML, read into each subject's dataclass."""

from yardlib.shell.settings.changing import change_settings, dump_settings
from yardlib.shell.settings.loading import load_settings
from yardlib.shell.settings.schema import Settings

__all__ = ["Settings", "change_settings", "dump_settings", "load_settings"]
