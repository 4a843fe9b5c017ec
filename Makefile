# uv does the installing. Without one on the path, a private copy goes into .tools.
UV := $(or $(shell command -v uv),.tools/bin/uv)
RUN := $(UV) run --locked

.PHONY: demo test lint benchmark browser

demo: $(UV)
	$(RUN) --no-dev dessaz demo

# The first command compiles the kernels, which each test worker would otherwise do for itself.
test: $(UV) browser
	$(RUN) python -m tests.support.warm
	$(RUN) pytest -n 2 --dist loadfile

lint: $(UV)
	$(RUN) ruff check .
	$(RUN) ruff format --check .
	$(RUN) mypy
	$(RUN) lint-imports --no-cache

benchmark: $(UV)
	$(RUN) --group benchmark python -m benchmarks.engine

# The tests of the site drive a real Chromium, and skip without one.
browser:
	@{ command -v chromium || command -v chromium-browser || command -v google-chrome; } >/dev/null \
	|| { [ "$$(id -u)" = 0 ] && command -v apt-get >/dev/null \
	     && apt-get update -qq && DEBIAN_FRONTEND=noninteractive apt-get install -y -qq chromium >/dev/null; } \
	|| echo "Install Chromium to run the tests of the site as well."

.tools/bin/uv:
	python3 -m venv .tools
	.tools/bin/pip install --quiet uv
