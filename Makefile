# uv does the installing. Without one on the path, a private copy goes into .tools.
UV := $(or $(shell command -v uv),.tools/bin/uv)
RUN := $(UV) run --locked

.PHONY: demo lowest test lint benchmark browser

demo: $(UV)
	$(RUN) --no-dev dessaz demo

# The first command compiles the kernels, which each test worker would otherwise do for itself.
test: $(UV) browser
	$(RUN) python -m tests.support.warm
	$(RUN) pytest -n 2 --dist loadfile

# The demo under the lowest versions that pyproject.toml declares; then SDMX's own readers on what it made.
# From a wheel, so that this older numba leaves the checkout's compiled kernels alone.
lowest: $(UV)
	set -e; work=$$(mktemp -d); trap 'rm -rf "$$work"' EXIT; \
	$(UV) venv --quiet --python 3.11 "$$work/venv"; \
	$(UV) pip install --quiet --python "$$work/venv" --resolution lowest-direct -r pyproject.toml .; \
	"$$work/venv/bin/dessaz" demo --home "$$work/home"; \
	grep -q '"status": "published"' "$$work/home/site/demo-pmc/2025-12/r1/manifest.json"; \
	$(RUN) --isolated --only-group sdmx python .ci/read_sdmx.py "$$work/home/site/demo-industria/2003-01/r1"

lint: $(UV)
	$(RUN) ruff check .
	$(RUN) ruff format --check .
	$(RUN) mypy
	$(RUN) lint-imports --no-cache

benchmark: $(UV)
	$(RUN) --group benchmark python -m benchmarks.speed $(ROWS)

# The tests of the site drive a real Chromium, and skip without one.
browser:
	@{ command -v chromium || command -v chromium-browser || command -v google-chrome; } >/dev/null \
	|| { [ "$$(id -u)" = 0 ] && command -v apt-get >/dev/null \
	     && apt-get update -qq && DEBIAN_FRONTEND=noninteractive apt-get install -y -qq chromium >/dev/null; } \
	|| echo "Install Chromium to run the tests of the site as well."

.tools/bin/uv:
	python3 -m venv .tools
	.tools/bin/pip install --quiet uv
