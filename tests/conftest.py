import os

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")

# Nothing listens on port 9: a test that forgets its own stand-in fails without leaving the machine.
os.environ["DESSAZ_SIDRA_URL"] = "http://127.0.0.1:9"
os.environ["DO_NOT_TRACK"] = "1"
os.environ["PREFECT_SERVER_ANALYTICS_ENABLED"] = "false"
os.environ["PREFECT_CLOUD_ENABLE_ORCHESTRATION_TELEMETRY"] = "false"
os.environ["PREFECT_TELEMETRY_ENABLE_RESOURCE_METRICS"] = "false"
os.environ.pop("PREFECT_API_URL", None)
# Or each command that a test starts would compile all our modules again.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
os.environ["PREFECT_RUNNER_POLL_FREQUENCY"] = "1"


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    """CI has everything, so a skip there hides a fault."""
    report = yield
    if report.skipped and os.environ.get("DESSAZ_NO_SKIPS"):
        report.outcome, report.longrepr = "failed", f"no test may skip here: {report.longrepr}"
    return report
