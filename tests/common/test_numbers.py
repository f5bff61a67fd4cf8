import pytest
from hypothesis import given
from hypothesis import strategies as st

from app.common.errors import InputError
from app.common.i18n import ENGLISH, LANGUAGES, UKRAINIAN
from app.common.numbers import parse_number


@pytest.mark.parametrize("language", LANGUAGES.values())
@pytest.mark.parametrize(
    ("typed", "value"),
    [
        ("0,5", 0.5),
        (" 0.5 ", 0.5),
        (",5", 0.5),
        ("1 200", 1200),
        ("1\u00a0200,75", 1200.75),
        ("−3", -3),
        ("5e-5", 5e-5),
        ("5,0Е-05", 5e-5),
        ("0,5·10⁻⁴", 5e-5),
        ("0,5*10^-4", 5e-5),
        ("0.5 х 10^(-4)", 5e-5),
        ("10⁻⁴", 1e-4),
    ],
)
def test_numbers_as_people_type_them(typed, value, language):
    assert parse_number(typed, language) == value


@pytest.mark.parametrize(
    "typed", ["", "abc", "1,2,3", "12 34", "5 m", "nan", "1e999", "2*105", "-"]
)
def test_anything_else_is_refused(typed):
    with pytest.raises(InputError):
        parse_number(typed, UKRAINIAN)


def test_a_comma_that_could_group_thousands_is_not_guessed_at_in_english():
    assert parse_number("1,200", UKRAINIAN) == 1.2
    with pytest.raises(InputError, match=r"Write 1200 or 1\.200"):
        parse_number("1,200", ENGLISH)


@pytest.mark.parametrize(
    ("value", "shown"),
    [(508.0, "508"), (0.5, "0,5"), (5e-5, "5·10⁻⁵"), (587841.0, "587\u00a0841"), (-1.25, "−1,25")],
)
def test_numbers_are_shown_the_ukrainian_way(value, shown):
    assert UKRAINIAN.number(value) == shown


@given(st.floats(-1e9, 1e9, allow_subnormal=False), st.sampled_from(list(LANGUAGES.values())))
def test_what_is_shown_can_be_typed(value, language):
    assert parse_number(language.number(value), language) == pytest.approx(value, rel=1e-11, abs=0)
