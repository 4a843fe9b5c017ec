"""What the usual headings mean, in Portuguese and in English."""

from __future__ import annotations

import re
from collections.abc import Callable

from flows.sources.words import fold


def _words(pattern: str) -> Callable[[str], bool]:
    compiled = re.compile(pattern)
    return lambda text: bool(compiled.search(fold(text[:300])))


_TIME = (
    r"(anos?|mes|meses|data|dt|dia|periodo|trimestre|trim|tri|competencia|referencia|ref|anomes|mesano|tempo"
    r"|year|month|date|day|period|quarter|time|yearmon)"
)
is_time = _words(
    rf"^((cod|codigo|num|nome|observation) )?(d[oe] )?{_TIME}( (de |do |e )?({_TIME}|codigo|cod|movel|num))*$"
)
names_time = _words(rf"\b({_TIME}|dates|datas|quando|when)\b")
is_reference = _words(r"\b(competencia|referencia|reference|ref)\b")
#: The day on which something was done, which is seldom the period of the figures.
is_event = _words(
    r"\b(lanc\w*|entrada|entrega|pag\w*|pgto|emiss\w*|venc\w*|cadastro|registro|inclusao|envio|receb\w*"
    r"|digita\w*|entry|entered|posted|posting|paid|payment|due|created|published)\b"
)
is_change = _words(r"^variaca[o0]$")
#: Under "Variação (%)", which IBGE centres over its columns without merging them.
is_horizon = _words(r"^(variaca[o0] )?(no mes|no ano|(em )?\d+ meses|semestral|no semestre)$")
is_adjustment = _words(r"^((com )?ajuste( sazonal)?|dessaz\w*|ajustad[oa]|seasonally adjusted|adjusted|sa)$")
is_yes = _words(r"^(sim|s|yes|y|true|verdadeiro|1|com)$")
is_quarter = _words(r"^(trimestre|trim|tri|quarter|qtr)( codigo)?$")
is_month = _words(r"^(mes|month)( codigo)?$")
is_bare_code = _words(r"^(cod|codigo)$")
is_bare_id = _words(r"^(id|cod|codigo|code|linha|row)$")
is_part = _words(r"^(mes|month|trimestre|trim|tri|quarter|qtr|periodo|period)\b")
#: Says nothing about which series it is.
is_generic = _words(
    r"^(v|x|y|valor|valores|value|values|obs value|original|serie original|raw|brut[oa]|indice|numero indice"
    r"|index|serie|series|dados|official|oficial)$"
)
is_value = _words(r"^(valor|value|obs value|original|official|oficial)$")
#: Remarks on single values, which never tell one series from another.
is_note = _words(
    r"^(obs|observac\w+|notas?|notes?|coment\w+|comments?|remarks?|flags?|status|obs status|situacao)$"
    r"|\b(atualiza\w+|divulga\w+|extra[ci][ad]o|coleta|publicacao|updated?|released?|vintage|realtime)\b"
)
is_unit = _words(
    r"^(un|unid|unidade|units?|mc|mn|fonte|source"
    r"|unidade de medida( codigo)?|nc|nn|nivel( territorial)?( codigo)?)$"
)
is_code = _words(r"^(cod|codigo|code|id|cd|co)\b|\b(cod|codigo|code|id)$|^(d\d+c|cnae|ncm|uf)$")
is_name = _words(
    r"^(series?|nome|name|variavel|variable|indicador|indicator|atividades?|activity|setor|sector|categoria"
    r"|category|produto|product|uf|estado|state|regiao|region|local|localidade|unique id)$"
)
is_territory = _words(
    r"^(brasil|grande regiao|unidade (da federacao|territorial)|municipio|regiao metropolitana)"
    r"|\b(uf|estado|territorio|territory)\b"
)
is_summary = _words(
    r"\b(total|totais|subtotal|soma|media|medias|acum\w*|anual|ano|semestre|sem|var|variacao"
    r"|maximo|minimo|max|min|desvio|mediana|sum|mean|average|avg"
    r"|annual|year|ytd|count|contagem|peso|weight)\b"
)
is_footer = _words(r"^(fontes?|sources?|notas?|notes?|obs|legenda|elaboracao)\b")
#: The columns of our own exports that are results.
is_component = _words(
    r"^(adjusted|trend|seasonal|calendar|irregular|ajustad[oa]|tendencia|sazonal|calendario)$"
)
