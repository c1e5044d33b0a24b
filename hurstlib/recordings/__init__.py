"""Read recordings from files as people have them."""

from ._folders import read_folder
from ._read import read
from ._recording import Recording

__all__ = ["Recording", "read", "read_folder"]
