"""A home folder with a small publication, whose releases are made without Prefect."""

import hashlib
import io

import pandas as pd
import pytest

from flows.demo.data import simulate, snapshot_text
from flows.release.pipeline import produce
from flows.release.plan import plan_rerun, plan_run
from flows.runtime.home import Home
from flows.store import Store
from models import Model, ModelSet, Publication, Series, Sidra, Total, write

TOTAL, FOOD, FUEL = "shop.total", "shop.food", "shop.fuel"
AIRLINE = Model(decomposition="multiplicative", arima="(0 1 1)(0 1 1)", regressors=("td1coef",))
SHOP = Publication(
    name="shop",
    title="Vendas",
    series={
        key: Series(label=key[5:], sidra=Sidra(table=1, classifications={85: code}, raw=10, adjusted=11))
        for code, key in enumerate((TOTAL, FOOD, FUEL), start=1)
    },
    totals=(Total(series=TOTAL, parts=(FOOD, FUEL), weights=(0.6, 0.4)),),
)


def shop_data(month="2024-06", *, provisional=False):
    data = {key: simulate(key, month, start="2016-01", provisional=provisional) for key in (FOOD, FUEL)}
    return {TOTAL: (0.6 * data[FOOD] + 0.4 * data[FUEL]).round(5), **data}


def shop_models(name="shop-2020", default=AIRLINE, **settings):
    fields = {"first_month": "2020-01", "source": "A test", "reason": "To test"} | settings
    return ModelSet(name=name, publication="shop", default=default, **fields)


class Office:
    def __init__(self, folder):
        self.folder, self.home = folder, Home(folder / "home")
        self.store = Store(self.home)
        write(SHOP, self.home.publications / "shop.toml")
        self.use()

    def use(self, **settings):
        """Change the set in force, before any release has used it."""
        write(shop_models(**settings), self.home.model_sets / "shop-2020.toml")

    def other_models(self, name="other", **settings):
        return str(write(shop_models(name, **settings), self.folder / f"{name}.toml"))

    def publish_as(self, **keys):
        write(SHOP.replace(**keys), self.home.publications / "shop.toml")

    def source(self, data, official=None):
        path = self.folder / "source.csv"
        text = snapshot_text({key: values.dropna() for key, values in data.items()})
        if official:
            rows = pd.read_csv(io.StringIO(text), dtype=str)
            known = {(key, str(month)): value for key in official for month, value in official[key].items()}
            rows["official"] = [known.get(pair) for pair in zip(rows.series, rows.period, strict=True)]
            text = rows.to_csv(index=False)
        path.write_text(text)
        return path

    def plan(self, data="2024-06", official=None, **options):
        data = shop_data(data) if isinstance(data, str) else data
        return plan_run(self.home, "shop", source=[self.source(data, official)], **options)

    def run(self, data="2024-06", **options):
        return produce(self.home, self.plan(data, **options))

    def rerun(self, release, reason="a correction", **options):
        return produce(self.home, plan_rerun(self.home, release, reason, **options))

    def entry(self, release, series=FOOD):
        return self.store.edition(release, [series]).entries[series]

    def ids(self):
        return [each.id for each in self.store.headers()]

    def contents(self):
        """A hash of the store and of each file of the site."""
        files = [self.home.store, *self.home.site.rglob("*")]
        return {path: hashlib.sha256(path.read_bytes()).hexdigest() for path in files if path.is_file()}


def plain_page(release, folder, settings=None):
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "index.html").write_text(f"{release.id} {'draft' if release.draft else 'published'}")
    return folder / "index.html"


def plain_index(listings, folder, settings=None, upcoming=None):
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "index.html").write_text("\n".join(sorted(each.id for each in listings)))


@pytest.fixture
def office(tmp_path, monkeypatch):
    """Commands find its home folder too. Each release's pages are one line: the real ones take seconds."""
    monkeypatch.setattr("reports.site.folders.render_release", plain_page)
    monkeypatch.setenv("DESSAZ_HOME", str(tmp_path / "home"))
    return Office(tmp_path)
