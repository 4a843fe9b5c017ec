"""Each class and function that the engine exports has help, with an example that runs."""

import doctest
import importlib
import inspect
import pkgutil
from pathlib import Path

import pytest

import x11
from flows.demo.data import industry
from x11.core.axis import Axis


def exports(package):
    return {name: getattr(package, name) for name in getattr(package, "__all__", ())}


PACKAGES = [
    x11,
    *(importlib.import_module(p.name) for p in pkgutil.walk_packages(x11.__path__, "x11.") if p.ispkg),
]
DOCUMENTED = {
    each: package
    for package in PACKAGES
    for each in exports(package).values()
    if inspect.isclass(each) or inspect.isfunction(each)
}


@pytest.mark.parametrize("exported", DOCUMENTED, ids=lambda each: f"{each.__module__}.{each.__name__}")
def test_the_example_in_the_help_runs(exported, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = exports(x11) | exports(x11.spec) | exports(DOCUMENTED[exported])
    names |= {"series": industry(), "Axis": Axis, "Path": Path}
    example = doctest.DocTestParser().get_doctest(inspect.getdoc(exported), names, exported.__name__, None, 0)
    failed, attempted = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(example)
    assert attempted and not failed
