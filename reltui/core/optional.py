"""The type of a figure that is None where there is no estimate.

reltui's own code must check for that None. A user who has seen the estimate should not have to prove it at every line,
so to their type checker `X | MaybeNone` is an X that may be compared with None, as it is in typeshed.
"""

from typing import TYPE_CHECKING, Any, TypeAlias

# Our own settings tell mypy that this is true.
CHECKING_RELTUI = False

if TYPE_CHECKING and not CHECKING_RELTUI:
    MaybeNone: TypeAlias = Any
else:
    MaybeNone: TypeAlias = None  # type: ignore[no-redef, misc, unused-ignore]
