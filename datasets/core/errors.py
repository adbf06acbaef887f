"""The error that users see."""

import csv
from collections.abc import Iterator
from contextlib import contextmanager


class DataError(ValueError):
    """Data is missing, corrupt or misconfigured. The message is complete, so no traceback is needed."""


class SettingError(DataError):
    """The fault lies in the configuration, so another source would not help."""


@contextmanager
def as_data_error() -> Iterator[None]:
    """Report the failures of the file system and of the table reader, which name their file, as `DataError`."""
    try:
        yield
    except DataError:
        raise
    except (OSError, ValueError, csv.Error) as error:
        raise DataError(str(error)) from error
