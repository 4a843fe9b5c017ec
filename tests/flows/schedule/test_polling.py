"""A scheduled run's day, on a clock that the test moves."""

from datetime import date, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest

from flows.release.pipeline import produce
from flows.release.plan import plan_run
from flows.schedule import timing
from flows.schedule.polling import when_ready
from flows.sources.errors import SourceError
from tests.support.cli import dessaz
from tests.support.releases import FUEL, TOTAL, shop_data

TODAY = date(2024, 9, 12)


def at(time, day=TODAY):
    return datetime.fromisoformat(f"{day} {time}").replace(tzinfo=ZoneInfo("America/Sao_Paulo"))


@pytest.fixture
def watch(office, shop, sidra):
    """Start a run at a time of day; July comes at `arrives`. Gives its outcome and the time of its end."""

    def run(starts, arrives=None):
        now = at(starts)

        def sleep(seconds):
            nonlocal now
            now += timedelta(seconds=seconds)
            if arrives and now >= at(arrives):
                sidra.through = "2024-07"

        def make():
            return produce(office.home, plan_run(office.home, "shop"))

        sleep(0)
        outcome = when_ready(office.store, shop, make, clock=lambda: now, sleep=sleep)
        return outcome.release if outcome.new else None, f"{now:%H:%M}"

    return run


def whole_fetches(sidra):
    return [path for path in sidra.requests if "/p/all" in path and "1,2,3" in path]


def test_on_the_day_it_polls_cheaply_until_the_month_comes(watch, sidra):
    sidra.dates = [(date(2024, 8, 14), "2024-06"), (TODAY, "2024-07"), (date(2024, 10, 10), "2024-08")]
    assert watch("09:00", arrives="09:07") == ("shop/2024-07/r1", "09:07")
    assert sum("/p/last" in path for path in sidra.requests) == 8
    assert len(whole_fetches(sidra)) == 1
    assert watch("18:00") == (None, "18:00")


@pytest.mark.parametrize(
    ("due", "starts", "arrives", "made", "ends"),
    [
        pytest.param(0, "08:57", "09:02", True, "09:02", id="started just before the hour"),
        pytest.param(0, "03:00", "09:00", False, "03:00", id="started at night"),
        pytest.param(0, "09:57", "11:04", True, "11:10", id="hours late"),
        pytest.param(0, "17:00", None, False, "17:50", id="announced and not delivered"),
        pytest.param(-3, "09:00", "09:01", True, "09:10", id="days late"),
        pytest.param(-8, "09:25", None, False, "09:30", id="so late that the calendar is wrong"),
        pytest.param(-2, "21:15", "00:00", True, "21:15", id="the day was missed"),
        pytest.param(5, "09:00", "09:00", True, "09:00", id="earlier than announced"),
        pytest.param(5, "09:00", "09:05", False, "09:00", id="not due, so left to the evening"),
    ],
)
def test_the_calendar_sets_the_pace(watch, sidra, due, starts, arrives, made, ends):
    sidra.dates = [(TODAY + timedelta(days=due), "2024-07")]
    assert watch(starts, arrives) == ("shop/2024-07/r1" if made else None, ends)
    assert len(whole_fetches(sidra)) == 1


@pytest.mark.parametrize("reply", [(500, ""), (200, "<html>Acesso negado</html>")])
def test_without_a_calendar_every_morning_is_tried(watch, sidra, reply):
    sidra.intercept = lambda path: reply if "calendario" in path else None
    assert watch("09:27") == (None, "09:30")
    assert watch("09:00", arrives="09:02") == ("shop/2024-07/r1", "09:02")


def test_a_release_that_was_put_off_is_not_awaited(watch, sidra):
    sidra.dates = [(TODAY, "2024-07"), (TODAY + timedelta(days=14), "2024-07")]
    assert watch("09:00") == (None, "09:00")


def test_an_outage_at_nine_is_waited_out(watch, sidra):
    sidra.dates = [(TODAY, "2024-07")]
    sidra.intercept = lambda path: (
        (503, "") if not sidra.through > "2024-06" and "calen" not in path else None
    )
    assert watch("09:00", arrives="09:03") == ("shop/2024-07/r1", "09:03")


def test_an_outage_all_day_is_a_failure(watch, sidra):
    sidra.intercept = lambda path: (500, "")
    with pytest.raises(SourceError, match="answered HTTP 500"):
        watch("09:25")


def test_a_month_that_only_another_survey_has_filled_is_not_news(watch, sidra):
    sidra.original = shop_data("2024-06") | {"another survey's": shop_data("2024-07")[TOTAL]}
    sidra.through, sidra.dates = None, [(TODAY, "2024-07")]
    assert watch("17:30") == (None, "17:50")
    assert len(whole_fetches(sidra)) == 1
    assert "Nothing is waiting" in dessaz("status", "shop").out


def test_revised_data_make_a_second_release_of_the_month(watch, sidra):
    sidra.original[FUEL] = (sidra.original[FUEL] * 1.001).round(5)
    assert watch("18:00") == ("shop/2024-06/r2", "18:00")
    assert watch("18:00") == (None, "18:00")


def test_status_shows_the_last_the_next_and_what_waits(office, shop, sidra, monkeypatch):
    monkeypatch.setattr(timing, "now", lambda: at("08:00"))
    sidra.dates = [(TODAY + timedelta(days=1), "2024-07")]
    calm = dessaz("status", "shop")
    assert calm.status == 0
    assert "shop/2024-06/r1, " in calm.out
    assert "2024-07 on 2024-09-13 at 09:00 (in 1 day)" in calm.out
    assert "Nothing is waiting." in calm.out

    sidra.through, sidra.dates = "2024-07", [(TODAY - timedelta(days=2), "2024-07")]
    behind = dessaz("status", "shop").out
    assert "(2 days overdue)" in behind
    assert "SIDRA has 2024-07 for shop, which has no release yet: dessaz run shop" in behind

    office.run({key: values for key, values in shop_data("2024-07").items() if key != FUEL})
    sidra.requests.clear()
    assert "shop/2024-07/r1 is a draft (missing)" in dessaz("status", "--offline").out
    assert sidra.requests == []
    assert dessaz("approve", "shop/2024-07/r1", "--reason", "fuel is late").status == 0
    assert "draft" not in dessaz("status", "--offline").out

    sidra.intercept = lambda path: (500, "")
    down = dessaz("status", "shop")
    assert down.status == 0
    assert "IBGE's calendar does not answer" in down.out
    assert "SIDRA could not be asked about shop" in down.out


def test_status_creates_nothing(tmp_path):
    shown = dessaz("status", "--offline", "--home", tmp_path / "new")
    rows = [line.split()[:2] for line in shown.out.splitlines()]
    assert all([name, "none"] in rows for name in ("pim-br", "pim-es", "pmc"))
    assert not (tmp_path / "new").exists()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["nothing"], "nothing"),
        (["--webhook", "example/s3cret"], "--webhook or DESSAZ_WEBHOOK is not an address"),
        (["--dask", "8786"], "give a scheduler's address"),
        (["--lang", "fr"], "fr"),
    ],
)
def test_serve_refuses_mistakes_before_it_starts(office, arguments, message):
    refused = dessaz("serve", *arguments)
    assert refused.status == 2
    assert message in refused.err
    assert "s3cret" not in refused.err
    assert not office.home.prefect.exists()
