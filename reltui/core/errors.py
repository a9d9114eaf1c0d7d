"""The one error that bad input raises."""


class InputError(ValueError):
    """Input that cannot be used. The message names the cause.

    `field` is the argument at fault. For data, `row` is the index of the row at fault, and `problem`
    is the message without it, so that a reader can name the file's own line instead.
    """

    def __init__(self, problem: str, *, field: str = "", row: int | None = None) -> None:
        super().__init__(problem if row is None else f"row {row + 1}: {problem}")
        self.problem = problem
        self.field = field
        self.row = row

    def __reduce__(self) -> tuple[object, ...]:
        """A copy is made without __init__, whose arguments are not the message, and differ among subclasses."""
        return type(self).__new__, (type(self), *self.args), vars(self)
