"""The manual's deployment, on a real process worker."""

import re
from pathlib import Path

import pytest

from tests.support.processes import Service, prefect_says, until
from tests.support.releases import FUEL, shop_data

MANUAL = Path(__file__).parents[3] / "docs" / "schedule.md"


def test_a_worker_keeps_its_release_in_the_given_home_and_refuses_to_lose_one(office, api, monkeypatch):
    monkeypatch.delenv("DESSAZ_HOME")
    variables = {
        "PREFECT_API_URL": api,
        "PREFECT_HOME": office.folder / "prefect",
        "PREFECT_WORKER_QUERY_SECONDS": 1,
    }
    (office.folder / "prefect.yaml").write_text(re.search(r"```yaml\n(.*?)```", MANUAL.read_text(), re.S)[1])
    prefect_says(f"{api}/work_pools/", {"name": "office", "type": "process"})
    with Service(office.folder, "prefect", "worker", "start", "--pool", "office", **variables):
        with Service(office.folder, "prefect", "--no-prompt", "deploy", "--all", **variables) as deploy:
            assert deploy.process.wait(300) == 0
        deployment = prefect_says(f"{api}/deployments/name/dessaz-run/by-hand")["id"]

        source = office.source({key: values for key, values in shop_data().items() if key != FUEL})

        def start(**parameters):
            parameters |= {"publication": "shop", "source": [str(source)]}
            url = f"{api}/deployments/{deployment}/create_flow_run"
            return prefect_says(url, {"parameters": parameters})["id"]

        def end(run):
            def ended():
                state = prefect_says(f"{api}/flow_runs/{run}")["state"]
                return state["type"] in ("COMPLETED", "FAILED", "CRASHED") and state

            return until(ended)

        lost, kept = map(end, [start(home=None), start(home=str(office.home.root))])
        assert lost["type"] == "FAILED"
        assert "lies in the temporary folder that Prefect removes" in lost["message"]
        assert (kept["type"], kept["name"]) == ("COMPLETED", "Held")
        query = {"filter": {"event": {"name": ["dessaz.release.held"]}}}
        (event,) = until(lambda: prefect_says(f"{api}/events/filter", query)["events"])
    assert event["payload"]["release"] == "shop/2024-06/r1"
    assert office.ids() == ["shop/2024-06/r1"]
    assert (office.home.site / "shop/2024-06/r1/index.html").exists()


@pytest.mark.parametrize(
    ("home", "working", "pool", "lasts"),
    [
        ("project/dessaz-data", "project", None, True),
        ("project/dessaz-data", "project", "process", True),
        ("tmpx1prefect/clone/dessaz-data", "tmpx1prefect/clone", "process", False),
        ("runner_storage/1/clone/dessaz-data", "runner_storage/1/clone", None, False),
        ("/dessaz-data", "project", "docker", False),
    ],
)
def test_which_homes_last(tmp_path, monkeypatch, home, working, pool, lasts):
    from flows.orchestration.lasting import why_not_lasting

    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    assert (why_not_lasting(tmp_path / home, tmp_path / working, pool) is None) == lasts
