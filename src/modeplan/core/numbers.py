"""Exact decimal numbers: whole ones are `int`, the rest `Exact`."""

import numbers
from decimal import Decimal, InvalidOperation
from fractions import Fraction

from modeplan.core import limits
from modeplan.core.errors import InputError, quoted

Number = int | Fraction
NumberLike = int | float | str | Decimal | Fraction

_FINEST = 10**limits.DECIMAL_PLACES


class Exact(Fraction):
    """A fraction that prints as the decimal it is."""

    __slots__ = ()

    def __str__(self) -> str:
        return format(as_decimal(self), "f")

    __repr__ = __str__

    def __format__(self, spec: str, /) -> str:
        return format(as_decimal(self), spec or "f")


def tidy(value: Number) -> Number:
    """The result of exact arithmetic, as a number that prints well."""
    return value.numerator if value.denominator == 1 else Exact(value)


def as_decimal(value: Number) -> Decimal:
    whole, rest = divmod(abs(value.numerator) * _FINEST // value.denominator, _FINEST)
    digits = f"{whole}.{rest:0{limits.DECIMAL_PLACES}d}".rstrip("0").rstrip(".")
    return Decimal(f"-{digits}" if value < 0 else digits)


def show(value: Number, places: int | None = None) -> str:
    """The number in decimals: all of them, or rounded to `places`."""
    return str(tidy(value if places is None else round(Fraction(value), places)))


def exact(value: object, what: str, *, signed: bool = False, digits: int = 0) -> Number:
    """Read `value` as an exact decimal. A float means what it prints as: 0.1 is a tenth."""
    digits = digits or limits.WHOLE_DIGITS
    number = value if type(value) is int else _parse(value, what, digits)
    if abs(number) >= 10**digits:
        raise _too_large(what, digits)
    if number < 0 and not signed:
        raise InputError(f"{what} is {number}, but cannot be negative")
    return number


def exact_time(value: object, what: str) -> Number:
    """A moment in a schedule. It is a sum of durations, so it may be larger than any."""
    return exact(value, what, signed=True, digits=2 * limits.WHOLE_DIGITS)


def _parse(value: object, what: str, digits: int) -> Number:
    if isinstance(value, Fraction):
        if _FINEST % value.denominator:
            raise InputError(f"{what} is {Fraction(value)}, which no decimal equals; round it")
        return tidy(value)
    try:
        if not isinstance(value, numbers.Real | Decimal | str):
            raise InvalidOperation
        decimal = Decimal(str(value))
    except InvalidOperation:
        raise InputError(f"{what} must be a number, not {quoted(value)}") from None
    if not decimal.is_finite():
        raise InputError(f"{what} must be a finite number, not {value}")
    if not decimal:
        return 0
    # Checked on the exponent first: 1e999999999 as a fraction would fill the memory.
    if decimal.adjusted() >= digits:
        raise _too_large(what, digits)
    plausible = decimal.adjusted() >= -limits.DECIMAL_PLACES and len(str(decimal)) < 1000
    if not plausible or _FINEST % (fraction := Fraction(decimal)).denominator:
        raise InputError(f"{what} has more than {limits.DECIMAL_PLACES} decimal places")
    return tidy(fraction)


def _too_large(what: str, digits: int) -> InputError:
    return InputError(f"{what} is too large; numbers must be below 1e{digits}")
