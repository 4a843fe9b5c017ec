"""The commands that measure revisions: `revisions` and `backtest`."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Annotated, Literal, get_args

import typer

from flows.cli.file_options import FileHints
from flows.cli.options import DaskOption, FormatOption, ModelsOption, SourceOption
from flows.cli.output import progress, show, show_csv, show_table
from flows.runtime.console import say
from flows.runtime.errors import InputError

if TYPE_CHECKING:
    from flows.adjustment.backtest import Backtest
    from flows.adjustment.batch import Work
    from flows.analysis.triangle import Statistics
    from models import Refresh
    from x11.core.axis import Floats

_TITLES = {"rate": "monthly rate, in percent", "adjusted": "adjusted index", "original": "raw index"}
_STATISTICS = ("count", "mean", "mean abs", "rms", "lowest", "highest", "bias p", "sign changes")
_SCORES = ("months", "revision", "usual range", "error", "wrong sign")


def revisions(
    series: Annotated[str, typer.Argument(metavar="SERIES", help="Such as pmc.volume.varejo.br.")],
    of: Annotated[Literal["rate", "adjusted", "original"], typer.Option(help="What is revised.")] = "rate",
    publication: Annotated[
        str | None, typer.Option(metavar="NAME", help="For a series in several [default: the last stored].")
    ] = None,
    last: Annotated[int, typer.Option(min=1, metavar="N", help="How many releases the table shows.")] = 8,
    drafts: Annotated[bool, typer.Option("--drafts", help="Count drafts too.")] = False,
    format: FormatOption = "table",
) -> None:
    """Show a series' revision triangle and its statistics. CSV has the whole triangle."""
    from flows.analysis.triangle import statistics, triangle
    from flows.store import Store

    store = Store.current()
    if not (headers := store.holding(series, publication)):
        example = store.edition(store.find(publication).id, ()).publication.headline_series[0]
        raise InputError(f"no stored release has the series {series!r}; ids look like {example}")
    name = headers[-1].publication
    drafts = drafts or all(each.draft for each in headers if each.publication == name)
    table = triangle(store, series, name, of, drafts=drafts)
    if table.empty:
        raise InputError(f"no release of {name} could adjust {series}")
    if format == "csv":
        origin = "simulated" if headers[-1].simulated else "observed"
        rows = zip(table.index, table.to_numpy().tolist(), strict=True)
        show_csv(("period", *table.columns, "origin"), ((period, *values, origin) for period, values in rows))
        return
    marks = " (drafts included)" * drafts + " (SIMULATED figures)" * headers[-1].simulated
    show(f"{series} in {name}: {_TITLES[of]}, as each release gave it{marks}\n")
    corner = table.iloc[-last - 4 :, -last:]
    columns = [str(release).partition("/")[2] for release in corner.columns]
    cells = [[_number(value, sign=of == "rate") for value in row] for row in corner.to_numpy().tolist()]
    show_table(
        ("period", *columns), [(p, *row) for p, row in zip(corner.index, cells, strict=True)], right=columns
    )
    if found := statistics(table, of):
        show("\nRevisions of a month's first figure")
        show_table(("after", *_STATISTICS), map(_statistics_row, found), right=_STATISTICS)
    else:
        say("\nStatistics need a second release; `dessaz backtest` estimates them from one.")


def backtest(
    release: Annotated[
        str | None,
        typer.Argument(
            metavar="[PUBLICATION]", help="A publication or a release [default: the one stored last]."
        ),
    ] = None,
    months: Annotated[int, typer.Option(min=1, max=600, metavar="N", help="How many months to replay.")] = 24,
    only: Annotated[
        list[str] | None, typer.Option(metavar="GLOB", help="The series [default: the headline]. Repeatable.")
    ] = None,
    models: ModelsOption = None,
    source: SourceOption = None,
    format: FormatOption = "table",
    dask: DaskOption = None,
    *,
    hints: FileHints,
) -> None:
    """Replay the last months on truncated data, and compare the refresh policies.

    The data are a stored release's; without one, they come from --source or SIDRA. Nothing is stored.
    """
    from flows.adjustment.backtest import compare_policies
    from flows.orchestration import cluster
    from flows.release.plan import matching
    from models import Refresh

    cluster.check(dask)
    work = _work(release, models, [str(path) for path in source or ()], str(hints))
    chosen = matching(work.publication, only) if only else work.publication.headline_series
    keys = [key for key in chosen if key in work.original] or ([] if only else [next(iter(work.original))])
    with cluster.connected(dask) as executor, progress(f"Replaying {months} months") as advance:
        found = compare_policies(work, keys, get_args(Refresh), months, progress=advance, executor=executor)
    if not found:
        raise InputError(f"there is no month to replay: no data for {', '.join(chosen[:3])}, or too few")
    if format == "csv":
        origin = "simulated" if work.publication.simulated else "observed"
        rows = (
            (key, policy, *row, origin)
            for key in found
            for policy, each in found[key].items()
            for row in zip(
                each.periods, each.first.tolist(), each.second.tolist(), each.last.tolist(), strict=True
            )
        )
        show_csv(("series", "policy", "period", "first", "next_month", "last", "origin"), rows)
    else:
        _print_policies(work, found)


def _work(release: str | None, models: str | None, source: Sequence[str], hints: str) -> Work:
    from flows.adjustment.batch import Work
    from flows.release.fetch import gather
    from flows.release.plan import named_models, plan_run
    from flows.store import Store

    store = Store.current()
    name = release.partition("/")[0] if release else store.find().publication
    if source or (name == release and not store.headers(name)):
        plan = plan_run(store.home, name, source=source, models=models, hints=hints)
        with progress("Getting the data"):
            got = gather(store.home, plan)
        return Work(name, got.month, plan.publication, got.models, got.vintage.original)
    edition = store.edition(store.find(release).id, ())
    chosen = named_models(store.home, models, edition.publication) if models else edition.models
    return Work(edition.id, edition.reference, edition.publication, chosen, store.data(edition.id))


def _print_policies(work: Work, found: dict[str, dict[Refresh, Backtest]]) -> None:
    mark = " (SIMULATED figures)" * work.publication.simulated
    show(f"Monthly rates to {work.month} under {work.models.name}, in percentage points{mark}\n")
    rows = [
        (key, policy + " *" * (policy == work.models.refresh), *_scores(each, tests.get("concurrent")))
        for key, tests in found.items()
        for policy, each in tests.items()
    ]
    show_table(("series", "policy", *_SCORES), rows, right=_SCORES)
    show(
        "\n*            the set's own policy; its usual range is the one printed beside the headline"
        "\nrevision     mean absolute move of the newest rate when the next month comes; 90% lie in the range"
        "\nerror        mean absolute distance of the first rate from today's concurrent one"
        "\nwrong sign   first rates that point the other way from today's concurrent one"
    )


def _scores(test: Backtest, concurrent: Backtest | None) -> tuple[object, ...]:
    import numpy as np

    from x11.stats.changes import signs

    final = dict(zip((concurrent or test).periods, (concurrent or test).last, strict=True))
    truth: Floats = np.array([final.get(period, np.nan) for period in test.periods])
    usual = test.usual_range()
    return (
        len(test.periods),
        f"{np.abs(test.revisions).mean():.2f}",
        usual and f"{usual.low:+z.2f} to {usual.high:+z.2f}",
        f"{np.nanmean(np.abs(test.first - truth)):.2f}",
        int((signs(test.first, percent=True) * signs(truth, percent=True) < 0).sum()),
    )


def _statistics_row(found: Statistics) -> tuple[object, ...]:
    return (
        "latest" if found.horizon is None else f"{found.horizon} month{'s' * (found.horizon > 1)}",
        found.count,
        _number(found.mean),
        *(_number(value, sign=False) for value in (found.mean_absolute, found.root_mean_square)),
        *(_number(value) for value in (found.lowest, found.highest)),
        None if found.bias_p_value is None else f"{found.bias_p_value:.2f}",
        found.sign_changes,
    )


def _number(value: float, *, sign: bool = True) -> str | None:
    return f"{value:{'+' * sign}z.2f}" if value == value else None
