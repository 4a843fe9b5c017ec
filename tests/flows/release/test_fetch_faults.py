"""A source at fault is got round, or else gives one message, exit status 1 and no change."""

import json

import pytest

from flows.release.pipeline import produce
from flows.release.plan import plan_run
from flows.runtime.errors import DessazError, explain
from tests.support.releases import SHOP, shop_data
from tests.support.shared import needs_shared
from tests.support.sidra import MockSidra

BOOKS = "pmc.volume.livros.br"


def assert_fails_cleanly(office, plan, cause):
    before = office.contents()
    with pytest.raises(DessazError, match=cause) as failure:
        produce(office.home, plan)
    status, message = explain(failure.value)
    assert (status, len(message.splitlines())) == (1, 1)
    assert office.contents() == before


@needs_shared
@pytest.mark.parametrize("fault", ["challenge", "flaky"])
def test_a_fault_that_can_be_got_round_gives_the_same_release(office, serve_snapshot, fault):
    plan = plan_run(office.home, "pmc", only=[BOOKS])
    serve_snapshot("pmc-2022-12", "--fault", fault)
    assert produce(office.home, plan).status == "published"
    serve_snapshot("pmc-2022-12")
    assert not produce(office.home, plan).new


@needs_shared
@pytest.mark.parametrize(
    ("fault", "cause", "patience"),
    [("down", "HTTP 500", "10"), ("cut", "broke off", "10"), ("hang", "did not answer", "1")],
)
def test_a_lasting_fault_changes_nothing(office, serve_snapshot, monkeypatch, fault, cause, patience):
    office.run()
    serve_snapshot("pmc-2022-12", "--fault", fault)
    monkeypatch.setenv("DESSAZ_SIDRA_PATIENCE", patience)
    assert_fails_cleanly(office, plan_run(office.home, "pmc", only=[BOOKS]), cause)


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda rows: "<!doctype html><title>Em manutenção</title>", "HTML|web page"),
        (lambda rows: json.dumps(rows[:1]), "hold no value"),
        (lambda rows: json.dumps({"resultados": rows}), "shape|not a table"),
    ],
    ids=["a page", "only the header", "another shape"],
)
def test_a_reply_that_holds_no_table_changes_nothing(office, monkeypatch, spoil, cause):
    office.run()
    monkeypatch.setenv("DESSAZ_SIDRA_PATIENCE", "10")
    with MockSidra(SHOP, shop_data("2024-07")) as sidra:
        monkeypatch.setenv("DESSAZ_SIDRA_URL", sidra.url)
        sidra.intercept = lambda path: (
            None if "metadados" in path else (200, spoil(json.loads(sidra.answer(path)[1])))
        )
        assert_fails_cleanly(office, plan_run(office.home, "shop"), cause)
