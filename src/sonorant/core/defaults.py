"""Defaults that can be told from the same value when a caller gives it, because another argument may change them."""


class DefaultNumber(int):
    __slots__ = ()


class DefaultName(str):
    __slots__ = ()
