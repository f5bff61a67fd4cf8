from datetime import date, timedelta

import pytest

from app.calculation.estimation.logged_period import logged_period


def days(first, count, every):
    return [first + timedelta(days=every * number) for number in range(count)]


@pytest.mark.parametrize(
    ("logged", "since", "until"),
    [
        (
            [date(1985, 5, 1), date(1991, 2, 1), *days(date(1997, 1, 5), 364, 5)],
            "1997-01-01",
            "2001-12-31",
        ),
        ([*days(date(2020, 1, 3), 160, 5), date(2025, 6, 1)], "2020-01-01", "2022-03-08"),
        ([date(2015, 9, 1), date(2018, 3, 1), date(2019, 4, 1)], "2015-01-01", "2019-12-31"),
    ],
)
def test_estimates_cover_the_time_in_which_the_log_was_kept(logged, since, until):
    assert [*map(str, logged_period(logged, date(2026, 1, 1)))] == [since, until]
