"""What a user may say about a file."""

from dataclasses import dataclass

from barrier.tables.errors import TableError


@dataclass(frozen=True)
class ReadOptions:
    """Each is found from the file if it is None."""

    encoding: str | None = None
    separator: str | None = None
    decimal: str | None = None
    sheet: str | None = None
    header: bool | None = None
    quotes: bool | None = None

    def __post_init__(self) -> None:
        if self.decimal not in (None, ".", ","):
            raise TableError(f"The decimal mark must be '.' or ',', not {self.decimal!r}.", "decimal")
