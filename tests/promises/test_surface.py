"""A program written against a released version keeps working. Never edit the listings."""

from pathlib import Path

import pytest

from tests.promises.surface import surface


def parsed(lines):
    return {(kind, name): rest for kind, name, *rest in map(str.split, lines)}


def still_takes(old, new):
    """Whether every call that suited the old arguments suits the new."""
    positional = [word.rstrip("=") for word in old if word[0] != "*"]
    optional = {word.strip("*=") for word in old if word[-1] == "="}
    names, now = ({word.strip("*=") for word in words} for words in (old, new))
    required = {word.strip("*") for word in new if word[-1] != "="}
    in_order = [word.rstrip("=") for word in new[: len(positional)]] == positional
    return in_order and names <= now and required <= names - optional


@pytest.mark.parametrize("listing", sorted(Path(__file__).parent.glob("*.txt")), ids=lambda path: path.stem)
def test_everything_that_a_release_offered_is_still_offered(listing):
    offered, broken = parsed(surface()), []
    for (kind, name), old in parsed(listing.read_text(encoding="utf-8").splitlines()).items():
        if (new := offered.get((kind, name))) is None:
            broken.append(f"{kind} {name} is gone")
        elif kind == "call" and not still_takes(old, new):
            broken.append(f"{name} took {' '.join(old)}, and now takes {' '.join(new)}")
        elif kind != "call" and (lost := [word for word in old if word not in new]):
            broken.append(f"{kind} {name} has lost {' '.join(lost)}")
    assert not broken, "\n".join(broken)


@pytest.mark.parametrize(
    ("new", "is_kept"),
    [("a b= c= *d=", True), ("a b= *d= *e=", True), ("a b *d=", False), ("a c= b= *d=", False),
     ("a *b= *d=", False), ("a b=", False), ("a b= *d= *e", False)],
)  # fmt: skip
def test_which_changes_of_arguments_break_a_caller(new, is_kept):
    assert still_takes(["a", "b=", "*d="], new.split()) == is_kept
