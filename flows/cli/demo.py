"""`dessaz demo`."""

from __future__ import annotations

from flows.cli.options import LangOption
from flows.cli.output import show
from flows.runtime.console import say
from flows.runtime.home import Home


def demo(lang: LangOption = None) -> None:
    """Run the real flow, offline: a real 1985-2003 series, and two months of a simulated PMC."""
    from flows.adjustment.explain import explain
    from flows.cli.explain import print_explanation
    from flows.cli.summary import print_outcome
    from flows.cli.terminal import flows_ready, steps_shown
    from flows.demo.setup import prepare
    from flows.store import Store

    home = Home.current()
    runs = prepare(home)
    with flows_ready(home):
        from flows.monthly import run_flow

        for number, run in enumerate(runs, start=1):
            say(f"\n{number}/{len(runs)}  {run.about}", "bold")
            with steps_shown():
                outcome = run_flow(run.publication, source=[str(run.source)], lang=lang)
            print_outcome(outcome)
    store, lead = Store(home), outcome.headlines[0].series
    for explanation in explain(store, store.edition(outcome.release), [lead]).values():
        show(f"\ndessaz explain {outcome.release} {lead} --months 3")
        print_explanation(outcome.release, explanation, months=3, simulated=outcome.simulated)
    say(f"\nNext: `dessaz open`, `dessaz releases`, `dessaz replay {outcome.release}`, `dessaz export`.")
