"""The webhook and the summary, with the flows' steps run outside Prefect."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pytest

import x11
from flows.analysis.compare import from_id
from flows.release.pipeline import Steps, produce
from flows.release.plan import plan_run
from flows.runtime.errors import DessazError
from flows.schedule import announcements
from flows.schedule.announcements import announce_failure, last_failure, undelivered
from flows.sources import Hints
from models import write
from reports.release import Concern
from tests.support.cli import dessaz
from tests.support.releases import AIRLINE, FUEL, SHOP, TOTAL, shop_data


@pytest.fixture
def run(office, monkeypatch):
    from flows import monthly

    monkeypatch.setattr(monthly, "TASKS", Steps(*(task.fn for task in monthly.TASKS)))
    return lambda data="2024-06": monthly._produce(office.home, office.plan(data), None, None)


def test_a_publication_a_draft_and_its_approval_are_each_told_once(run, webhook):
    headline = run().headlines[0]
    run()
    run({key: values for key, values in shop_data("2024-07").items() if key != FUEL})
    dessaz("approve", "shop/2024-07/r1", "--reason", "fuel is late")
    published, draft, approved = webhook.messages
    assert published["id"] == "shop/2024-06/r1/published"
    assert published["text"] == f"Published shop/2024-06/r1: {TOTAL} {headline.rate:+.1f}% on the month."
    assert published["headlines"] == [
        {"series": TOTAL, "period": "2024-06", "adjusted": headline.adjusted, "rate": headline.rate}
    ]
    assert (published["models_changed"], published["inferred"], published["official"]) == (None, 0, 0)
    assert (draft["event"], draft["release"]) == ("draft", "shop/2024-07/r1")
    assert [(each["code"], each["series"]) for each in draft["holds"]] == [("missing", FUEL)]
    assert (approved["event"], approved["release"], approved["holds"]) == ("published", "shop/2024-07/r1", [])


def test_a_release_whose_run_died_after_storing_it_is_told_by_the_next(run, webhook, monkeypatch):
    with monkeypatch.context() as patch, pytest.raises(ZeroDivisionError):
        patch.setattr("flows.release.site.install", lambda *_: 1 / 0)
        run()
    assert webhook.messages == []
    assert not run().new
    run()
    assert webhook.events() == [("published", "shop/2024-06/r1")]


def test_pages_that_cannot_be_moved_into_the_site_are_put_there_by_the_next_run(office, run, webhook):
    office.home.site.mkdir()
    (obstacle := office.home.site / "shop").write_text("a file where the folder should go")
    with pytest.raises(DessazError, match="shop/2024-06/r1 is stored as published, but its pages") as failure:
        run()
    assert failure.value.exit_status == 1
    obstacle.unlink()
    assert run().bulletin.exists()
    assert office.ids() == ["shop/2024-06/r1"]
    assert webhook.events() == [("published", "shop/2024-06/r1")]


def test_messages_wait_in_order_while_the_webhook_is_down(office, run, webhook):
    webhook.answer = lambda message: 503
    announce_failure(office.home, "shop", "SIDRA is down")
    assert last_failure(office.home, "shop")[1] == "SIDRA is down"
    assert run().status == "published"
    assert last_failure(office.home, "shop") is None
    assert "the webhook has yet to take 2 of its messages" in dessaz("status", "--offline").out
    webhook.answer = lambda message: 200
    run()
    assert webhook.events() == [("failed", None), ("published", "shop/2024-06/r1")]
    assert undelivered(office.home) == []


def test_a_refused_message_does_not_keep_back_the_others(office, webhook):
    webhook.answer = lambda message: 400 if message["error"] == "first" else 200
    for error in ("first", "second"):
        announce_failure(office.home, "shop", error)
    assert [each["error"] for each in webhook.messages] == ["second"]


def test_only_the_newest_messages_are_kept(office, webhook):
    webhook.answer = lambda message: 404
    for number in range(25):
        announce_failure(office.home, "shop", str(number))
    assert len(undelivered(office.home)) == 20
    webhook.answer = lambda message: 200
    announce_failure(office.home, "shop", "25")
    assert [int(each["error"]) for each in webhook.messages] == list(range(6, 26))


def test_runs_that_end_together_send_each_message_once(office, webhook):
    names = [f"survey-{number}" for number in range(6)]
    with ThreadPoolExecutor(6) as threads:
        list(threads.map(lambda name: announce_failure(office.home, name, "down"), names))
    assert sorted(each["publication"] for each in webhook.messages) == names


def test_a_full_disk_is_still_told(office, webhook, monkeypatch):
    def full(*_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(announcements, "write_whole", full)
    announce_failure(office.home, "shop", "No space left on device")
    assert webhook.events() == [("failed", None)]


def test_the_summary_keeps_text_as_text_and_marks_simulated_figures(run):
    warning = Concern("odd", "<img src=x> [a](b) | *c*\n# d", TOTAL)
    text = announcements.markdown(replace(run(), simulated=True, warnings=(warning,) * 23))
    assert "SIMULATED" in text.splitlines()[0]
    assert text.count(r"\<img src=x\> \[a\](b) \| \*c\* \# d") == 20
    assert "- and 3 more" in text


def test_a_change_of_the_sources_models_is_told_everywhere(office, webhook):
    write(SHOP.replace(official="follow"), office.home.publications / "shop.toml")
    theirs = AIRLINE.replace(arima="(1 1 0)(0 1 1)", regressors=())
    lines = ["series,period,original,official"]
    for key, raw in shop_data().items():
        official = x11.adjust(raw, theirs.spec("2024-06")).adjusted
        lines += [f"{key},{month},{raw[month]},{official[month]:.5f}" for month in raw.index]
    (source := office.folder / "official.csv").write_text("\n".join(lines))
    outcome = produce(office.home, plan_run(office.home, "shop", source=[source]))
    announcements.announce(office.home, outcome)

    (message,) = webhook.messages
    assert (message["inferred"], message["official"]) == (3, 0)
    assert message["text"].endswith("changed its models.")
    again = announcements.markdown(replace(outcome, new=False))
    for text in (message["models_changed"], again, dessaz("status", "--offline").out):
        assert "3 of 3 series left shop-2020. Next: dessaz models adopt" in text
    assert from_id(office.home, FUEL, (), None, Hints()).spec.arima == theirs.spec("2024-06").arima
