"""A station's settings: one TOML file, whose sections are the dataclasses of each subject."""

from yardlib.settings.files import change_settings, dump_settings, load_settings
from yardlib.settings.schema import Settings

__all__ = ["Settings", "change_settings", "dump_settings", "load_settings"]
