import copy
import json
import pickle

import pytest

from x11.core.notices import Message, code_of, dumped, loaded


@pytest.mark.parametrize(
    "journey",
    [
        copy.deepcopy,
        lambda m: pickle.loads(pickle.dumps(m)),
        lambda m: loaded(json.loads(json.dumps(dumped(m)))),
    ],
)
def test_a_notice_keeps_its_code_and_values(journey):
    arrived = journey(Message("odd", "{name} is {size:.1f} off", name="{a}", size=0.25))
    assert (arrived, code_of(arrived), arrived.values) == (
        "{a} is 0.2 off",
        "odd",
        {"name": "{a}", "size": 0.25},
    )


def test_a_bare_sentence_has_no_code():
    assert code_of(loaded(dumped("as it was stored"))) is None
