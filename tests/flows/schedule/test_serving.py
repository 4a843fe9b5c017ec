"""`dessaz serve` with its real Prefect server, from a folder whose modules have our packages' names."""

from datetime import date

import duckdb
import requests

from flows.schedule import timing
from tests.support.cli import dessaz
from tests.support.processes import Service, prefect_says, shadow_packages, until


def runs(api, state):
    query = {"flow_runs": {"state": {"type": {"any_": [state]}}}, "sort": "START_TIME_ASC"}
    return prefect_says(f"{api}/flow_runs/filter", query)


def test_a_scheduled_run_makes_exactly_one_release_of_a_new_month(office, shop, sidra, webhook):
    shadow_packages(office.folder)
    # The calendar is wrong, so at any hour of the day a run checks once and ends.
    sidra.dates = [(date(2099, 1, 1), "2024-07")]
    in_12_hours = f"0 {(timing.now().hour + 12) % 24} * * *"
    with Service(
        office.folder, "dessaz", "serve", "shop", "--port", 0, "--cron", in_12_hours, "--site", "www"
    ) as serve:
        address = serve.said("Prefect's UI:")
        api = f"{address}/api"
        assert address.startswith("http://127.0.0.1:")
        assert "Prefect" in requests.get(address, timeout=60).text
        deployments = {d["name"]: d for d in prefect_says(f"{api}/deployments/filter", {})}
        assert set(deployments) == {"shop", "rerun"}
        assert deployments["shop"]["schedules"][0]["schedule"]["timezone"] == "America/Sao_Paulo"
        assert f"The schedule is running, at {address}" in dessaz("status", "shop", "--offline").out
        second = dessaz("serve", "shop", "--port", 0)
        assert (second.status, "another `dessaz serve` is running" in second.err) == (1, True)

        serve.said("shop: Nothing new: shop/2024-06/r1")
        serve.said("www shows 1 release")
        assert (office.folder / "www/shop/latest/index.html").stat().st_size > 10_000
        assert webhook.messages == []
        sidra.through = "2024-07"
        # The run that the schedule has made is brought forward.
        due = until(lambda: runs(api, "SCHEDULED"))[0]["id"]
        state = {"type": "SCHEDULED", "state_details": {"scheduled_time": timing.now().isoformat()}}
        prefect_says(f"{api}/flow_runs/{due}/set_state", {"state": state, "force": True})
        serve.said("shop: Published shop/2024-07/r1: shop.total")
        prefect_says(f"{api}/deployments/{deployments['shop']['id']}/pause_deployment", {})
        assert "The schedule is paused for shop" in dessaz("status", "shop", "--offline").out
        assert office.ids() == ["shop/2024-06/r1", "shop/2024-07/r1"]
        assert (office.home.site / "shop/2024-07/r1/index.html").stat().st_size > 10_000
        assert webhook.events() == [("published", "shop/2024-07/r1")]

        def summaries():
            found = prefect_says(f"{api}/artifacts/filter", {})
            return [each for each in found if "Published shop/2024-07/r1" in each["data"]]

        (summary,) = until(summaries)
        assert summary["key"] == "dessaz-shop"
        assert prefect_says(f"{api}/flow_runs/{summary['flow_run_id']}")["auto_scheduled"]

        models = office.other_models(
            default=office.store.model_set("shop-2020").default.replace(regressors=())
        )
        asked = {"release": "shop/2024-06", "reason": "no trading days", "models": models}
        url = f"{api}/deployments/{deployments['rerun']['id']}/create_flow_run"
        prefect_says(url, {"parameters": asked})
        serve.said("shop: Published shop/2024-06/r2")
        until(lambda: not runs(api, "RUNNING") and not runs(api, "PENDING"))
        # Only a file that nobody else has open can be opened for writing.
        duckdb.connect(office.home.store).close()
        assert webhook.events()[1:] == [("published", "shop/2024-06/r2")]
        assert "s3cret" not in str(runs(api, "COMPLETED")) + str(deployments) + serve.log

        serve.process.terminate()
        assert serve.process.wait(60) == 0
        until(lambda: not serve.group(), 10)
        assert serve.log.endswith("Stopped.\n")
        assert not any(sign in serve.log for sign in ("Traceback", "INFO", "Warning", "error"))
    assert "No schedule is running" in dessaz("status", "shop", "--offline").out
