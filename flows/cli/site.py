"""`dessaz site`."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from flows.cli.options import LangOption
from flows.runtime.console import say


def site(
    output: Annotated[
        Path, typer.Option("-o", "--output", metavar="FOLDER", help="What the web server serves.")
    ],
    offline: Annotated[
        bool, typer.Option("--offline", help="Do not ask IBGE for the next release's date.")
    ] = False,
    lang: LangOption = None,
) -> None:
    """Write the public copy: what is published and past its embargo, PUBLICATION/latest/ and a feed."""
    from flows.release import public
    from flows.schedule.next_dates import next_dates
    from flows.store import Store
    from reports.text.language import in_brasilia
    from reports.text.settings import load_settings

    store = Store.current()
    store.find()
    public.check(store.home, output)
    settings = load_settings(store.home.root, lang)
    done = public.publish(store.home, output, settings, {} if offline else next_dates(store))
    count = len(done.public)
    say(f"{output / 'index.html'} shows {count} release{'s' * (count != 1)}.", "bold green")
    for release, moment in done.embargoed.items():
        when = f"{in_brasilia(moment):%Y-%m-%d %H:%M}, Brasília time"
        say(f"{release} is under embargo: run this again from {when}.")
