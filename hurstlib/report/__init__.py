"""From a recording to a verdict, and from many files to a table and a page."""

from ._analysis import Analysis, analyse
from ._files import analyse_files
from ._upload import upload

__all__ = ["Analysis", "analyse", "analyse_files", "upload"]
