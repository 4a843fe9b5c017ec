"""What programs may rely on, as lines of text. Run it with a released version's Python to list that one's.

python -P tests/promises/surface.py > tests/promises/VERSION.txt
"""

import inspect
import re
import tomllib
from importlib import import_module
from pathlib import Path

import duckdb
import typer

PACKAGES = ("x11", "models", "reports", "flows")
#: Shown in the manual, though in no `__all__`.
DOCUMENTED = {
    "flows.cli": ["main"],
    "flows.demo.data": ["industry"],
    "flows.monthly": ["run_flow", "rerun_flow", "watch_flow"],
    "flows.orchestrator": ["prefect_api"],
}


def surface():
    """Each line starts with its kind and a name. What follows the name may grow, but not shrink."""
    return [*_python(), *_commands(), *_templates(), *_views()]


def _folder(package):
    return Path(import_module(package).__file__).parent


def _python():
    modules = dict(DOCUMENTED)
    for root in map(_folder, PACKAGES):
        for path in sorted(root.rglob("*.py")):
            if re.search(r"^__all__", path.read_text(encoding="utf-8"), re.M):
                name = ".".join(path.relative_to(root.parent).with_suffix("").parts).removesuffix(".__init__")
                modules[name] = [*modules.get(name, ()), *import_module(name).__all__]
    for module, names in sorted(modules.items()):
        for name in sorted(names):
            yield from _described(f"{module}.{name}", getattr(import_module(module), name))


def _described(name, value):
    yield f"name {name}"
    if type(value).__name__ == "Flow":
        yield f"flow {name} {value.name}"
        value = value.fn
    if not _is_ours(value):
        return
    if inspect.isclass(value):
        ours = [each for each in value.__mro__ if _is_ours(each)]
        members = {key for each in ours for key in (*vars(each), *inspect.get_annotations(each))}
        members = sorted(key for key in members if not key.startswith(("_", "model_")))
        yield f"members {name} {' '.join(members)}".strip()
        for key in members:
            if (
                callable(method := getattr(value, key, None))
                and inspect.isroutine(method)
                and _is_ours(method)
            ):
                yield _call(f"{name}.{key}", method)
    if inspect.isfunction(inspect.unwrap(value)) or (
        inspect.isclass(value) and not issubclass(value, Exception)
    ):
        yield _call(name, value)


def _is_ours(value):
    return str(getattr(value, "__module__", "")).partition(".")[0] in PACKAGES


def _call(name, function):
    """Arguments in order, with `=` after an optional one and `*` before one that must be named."""
    words = [
        "*" * (each.kind == each.KEYWORD_ONLY) + each.name + "=" * (each.default is not each.empty)
        for each in inspect.signature(function).parameters.values()
        if each.kind not in (each.VAR_POSITIONAL, each.VAR_KEYWORD)
    ]
    return " ".join(["call", name, *words])


def _commands(command=None, name="dessaz"):
    command = command or typer.main.get_command(import_module("flows.cli.app").build())
    flags = {flag for each in command.params for flag in (*each.opts, *each.secondary_opts) if flag[0] == "-"}
    yield " ".join(["command", name, *sorted(flags)])
    for word, inner in sorted(getattr(command, "commands", {}).items()):
        yield from _commands(inner, f"{name}/{word}")


def _templates():
    for path in sorted((_folder("reports") / "templates").iterdir()):
        text = path.read_text(encoding="utf-8")
        yield " ".join(["template", path.name, *sorted(set(re.findall(r"{%-? *block (\w+)", text)))])
        if path.name == "pt.toml":
            for section, phrases in tomllib.loads(text).items():
                yield " ".join(["phrases", section, *(phrases if isinstance(phrases, dict) else ())])


def _views():
    with duckdb.connect() as connection:
        for script in import_module("flows.store.schema").MIGRATIONS:
            connection.execute(script.read_text(encoding="utf-8"))
        query = """SELECT table_name, list(column_name ORDER BY column_index) FROM duckdb_columns()
                   WHERE schema_name = 'main' AND NOT internal GROUP BY ALL ORDER BY ALL"""
        for view, columns in connection.execute(query).fetchall():
            yield " ".join(["view", view, *columns])


if __name__ == "__main__":
    print("\n".join(surface()))
