"""IBGE's APIs on loopback: a small imitation for any publication, and the stand-in of ../shared."""

import itertools
import json
import re
import subprocess
import sys
from contextlib import ExitStack, contextmanager
from http.server import BaseHTTPRequestHandler
from urllib.parse import parse_qs, unquote, urlsplit

import pytest

from flows.sources.places import BY_CODE
from tests.support.loopback import LoopbackServer
from tests.support.shared import DATA, SHARED

LEVELS = {1: "Brasil", 2: "Grande Região", 3: "Unidade da Federação"}
NAMES = {"raw": "Número-índice (2022=100)", "adjusted": "Número-índice com ajuste sazonal (2022=100)"}


class Refused(Exception):
    pass


class MockSidra(LoopbackServer):
    """Serves `original` and `official`, pandas Series by id, at their addresses in `publication`.

    Every attribute may be changed while it runs. `through` hides later months; `dates` holds
    (release day, reference month); `intercept(path)` may return (status, body[, headers]) to answer instead.
    """

    def __init__(self, publication, original, official=None, tls=None):
        self.publication, self.original, self.official = publication, dict(original), dict(official or {})
        self.through, self.limit, self.dates, self.requests = None, 50_000, [], []
        self.intercept = lambda path: None
        super().__init__(_handler(self), tls=tls)

    def answer(self, path):
        """(status, body) of a sound service."""
        try:
            return 200, json.dumps(self._content(urlsplit(path)), ensure_ascii=False)
        except Refused as refusal:
            return (400, str(refusal)) if path.startswith("/values") else (500, "")

    def _content(self, url):
        parts, query = unquote(url.path).strip("/").split("/"), parse_qs(url.query)
        if parts[0] == "values":
            asked = dict(zip(parts[1::2], parts[2::2], strict=True))
            return self._values(int(asked.pop("t")), asked)
        if parts[2] == "calendario":
            return self._calendar(int(parts[3]))
        if parts[4] == "metadados":
            return self._metadata(int(parts[3]))
        places = re.findall(r"N(\d+)\[(.*?)\]", query["localidades"][0])
        categories = re.findall(r"(\d+)\[(.*?)\]", query.get("classificacao", [""])[0])
        asked = {f"n{level}": codes for level, codes in places} | {"p": parts[5], "v": parts[7]}
        return self._values(int(parts[3]), asked | {f"c{key}": codes for key, codes in categories})

    def _table(self, table):
        """The names of each dimension's members, and the cells by their codes."""
        members, cells = {"v": {}, "p": {}}, {}
        for key, series in self.publication.series.items():
            if not series.sidra or series.sidra.table != table:
                continue
            at = series.sidra
            codes = {f"n{at.level}": at.territory} | {f"c{k}": code for k, code in at.classifications.items()}
            for dimension, code in codes.items():
                name = BY_CODE[at.level, code].name if dimension[0] == "n" else series.label.pt
                name = series.measure.pt if dimension == "c11046" and series.measure else name
                members.setdefault(dimension, {}).setdefault(code, name)
            for kind, group in (("raw", self.original), ("adjusted", self.official)):
                if (variable := getattr(at, kind)) is not None:
                    members["v"][variable] = NAMES[kind]
                if variable is not None and key in group:
                    kept = group[key].dropna()[: self.through]
                    values = dict(zip(kept.index.year * 100 + kept.index.month, kept, strict=True))
                    cells[frozenset({**codes, "v": variable}.items())] = values
        if not members["v"]:
            raise Refused(f"Tabela {table}: Tabela inválida")
        months = {n for each in self.original.values() for n in each[: self.through].index.strftime("%Y%m")}
        members["p"] = {int(month): month for month in sorted(months)}
        return members, cells

    def _values(self, table, asked):
        members, cells = self._table(table)
        chosen = {key: _chosen(key, text, members) for key, text in asked.items()}
        combinations = list(itertools.product(*chosen.values()))
        if len(combinations) > self.limit:
            raise Refused(
                f"Quantidade de valores solicitados: {len(combinations)} excedeu o limite: {self.limit}"
            )
        level = next(int(key[1:]) for key in asked if key[0] == "n")
        titles = {"p": "Mês", "v": "Variável", f"n{level}": LEVELS[level]}
        rows = [{"NC": "Nível Territorial (Código)", "NN": "Nível Territorial", "V": "Valor"}]
        for n, key in enumerate(chosen, 1):
            title = titles.get(key, f"Classificação {key}")
            rows[0] |= {f"D{n}C": f"{title} (Código)", f"D{n}N": title}
        for combination in combinations:
            codes = dict(zip(chosen, combination, strict=True))
            row = {"NC": str(level), "NN": LEVELS[level]}
            for n, (key, code) in enumerate(codes.items(), 1):
                row |= {f"D{n}C": str(code), f"D{n}N": members[key][code]}
            month = codes.pop("p")
            rows.append(row | {"V": str(cells.get(frozenset(codes.items()), {}).get(month, "..."))})
        return rows

    def _metadata(self, table):
        members, _ = self._table(table)

        def listed(key):
            return [{"id": code, "nome": name} for code, name in members[key].items()]

        return {
            "id": table,
            "nome": self.publication.title.pt,
            "periodicidade": {"frequencia": "mensal", "inicio": min(members["p"]), "fim": max(members["p"])},
            "nivelTerritorial": {"Administrativo": [key.upper() for key in members if key[0] == "n"]},
            "variaveis": [variable | {"unidade": "Número-índice"} for variable in listed("v")],
            "classificacoes": [
                {"id": int(key[1:]), "nome": f"Classificação {key}", "categorias": listed(key)}
                for key in members
                if key[0] == "c"
            ],
        }

    def _calendar(self, product):
        items = [
            {
                "produto_id": product,
                "data_divulgacao": f"{day:%d/%m/%Y} 12:00:00",
                "ano_referencia_inicio": int(str(month)[:4]),
                "mes_referencia_inicio": int(str(month)[5:]),
            }
            for day, month in self.dates
        ]
        return {"count": len(items), "page": 1, "totalPages": 1, "items": items}


def _chosen(key, text, members):
    if key not in members:
        raise Refused(f"Parâmetro {key.upper()} (Nível territorial) incompatível com a tabela")
    known = list(members[key])
    if text in ("all", "last"):
        return known if text == "all" else known[-1:]
    if key == "p":
        first, _, last = text.partition("-")
        return [month for month in known if int(first) <= month <= int(last or first)]
    codes = [int(code) for code in re.split("[,|]", text)]
    if unknown := [code for code in codes if code not in known]:
        raise Refused(f"Parâmetro {key.upper()} com código {unknown[0]} inexistente na tabela")
    return codes


def _handler(mock):
    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            mock.requests.append(self.path)
            status, body, *extra = mock.intercept(self.path) or mock.answer(self.path)
            data = body.encode()
            self.send_response(status)
            for name, value in ({"Content-Length": len(data)} | (extra[0] if extra else {})).items():
                self.send_header(name, str(value))
            self.end_headers()
            self.wfile.write(data)

        def log_message(self, *_):
            pass

    return Handler


@contextmanager
def standin(snapshot, *options):
    """The URL of the stand-in, serving a snapshot by name with options such as `"--fault", "flaky"`."""
    command = [sys.executable, SHARED / "tools" / "sidra_standin.py", DATA / "snapshots" / f"{snapshot}.csv"]
    with subprocess.Popen([*command, *options], stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as server:
        try:
            yield server.stdout.readline().decode().strip()
        finally:
            server.kill()


@pytest.fixture
def serve_snapshot(monkeypatch):
    """Call it like `standin`. DESSAZ_SIDRA_URL then points there until the test ends."""
    with ExitStack() as stack:

        def serve(*arguments):
            url = stack.enter_context(standin(*arguments))
            monkeypatch.setenv("DESSAZ_SIDRA_URL", url)
            return url

        yield serve
