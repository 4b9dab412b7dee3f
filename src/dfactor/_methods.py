"""For type checkers only: the functions that ``_exports`` joins to operators as methods."""


class Methods:
    __slots__ = ()
