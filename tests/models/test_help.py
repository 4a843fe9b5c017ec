"""Each class and function that `models` exports has help, with an example that runs."""

import doctest
import inspect

import pytest

import models

EXPORTED = {name: getattr(models, name) for name in models.__all__}


@pytest.mark.parametrize(
    "name", [name for name, each in EXPORTED.items() if inspect.isclass(each) or inspect.isfunction(each)]
)
def test_the_example_in_the_help_runs(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    example = doctest.DocTestParser().get_doctest(inspect.getdoc(EXPORTED[name]), EXPORTED, name, None, 0)
    failed, attempted = doctest.DocTestRunner().run(example)
    assert attempted
    assert not failed
