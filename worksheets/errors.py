"""The one kind of error that is meant for a person to read."""


class Refusal(Exception):
    """Something cannot be done, and the message says why and what to do instead.

    Pages show the message (beside `field`, if one is named) and commands print it without a traceback.
    """

    def __init__(self, message: str, field: str | None = None) -> None:
        super().__init__(message)
        self.field = field


class Unavailable(Refusal):
    """The site itself cannot do this just now: a full disk, an unreadable key. The person's input was fine."""


class Altered(Unavailable):
    """The database holds something that the site did not put there."""

    def __init__(self, what: str) -> None:
        super().__init__(
            f"{what} has been altered in the site's database, so it was not used. "
            "Tell the site's operator, who should run `ptecalc check_records`."
        )
