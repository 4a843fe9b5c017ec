"""Every argument that X-13 knows, sorted by what we do with it."""

from __future__ import annotations

import difflib
from collections.abc import Collection, Mapping
from typing import NamedTuple

from x11.spc.syntax import Block, to_number


class Arguments(NamedTuple):
    #: Those that we read.
    read: str = ""
    #: Those that only print or label. `print`, `savelog` and `title` are taken everywhere.
    ignored: str = ""
    #: Those that we lack, as `name=default`, or a bare name where X-13 has no default to spell out.
    lacking: str = ""
    #: Like `lacking`, but they move only diagnostics, which a notice then says.
    diagnostic: str = ""


SPECS: Mapping[str, Arguments] = {
    "series": Arguments(
        "data file format start period span modelspan name missingcode divpower trimzero saveprecision "
        "appendfcst appendbcst decimals type missingval precision comptype compwt",
        "",
        "yr2000=yes",
    ),
    "composite": Arguments(
        "name modelspan decimals saveprecision appendfcst appendbcst type", "indoutlier", "yr2000=yes"
    ),
    "transform": Arguments(
        "function power aicdiff adjust data file format start mode type trimzero name precision "
        "constant temppriortrend",
        "",
        "adjustreg=none",
    ),
    "regression": Arguments(
        "variables user usertype centeruser data file format start b aictest aicdiff tcrate noapply trendtc",
        "",
        "eastermeans=yes chi2test=no chi2testcv=0.01 tlimit pvaictest testalleaster=no",
    ),
    "arima": Arguments("model ar ma", "", "diff"),
    "automdl": Arguments(
        "maxorder maxdiff diff mixed balanced checkmu acceptdefault ljungboxlimit reducecv armalimit method",
        "",
        "ub1 ub2=0.88 cancel=0.1 exactdiff=first hrinitial=no percentrse noautooutlier=same urfinal=1.05 "
        "firstar=2 rejectfcst=no fcstlim=15 seasonaloverdiff=no",
    ),
    "pickmdl": Arguments("file method identify fcstlim qlim overdiff outofsample mode", "bcstlim"),
    "estimate": Arguments(
        "tol maxiter file fix outofsample exact",
        "",
        "maxnliter=40 nltol parms=estimated step removeconstant=no",
        "k",
    ),
    "outlier": Arguments(
        "types critical span tcrate method criticalalpha",
        "lsrun almost",
        "defaultcritical=corrected",
    ),
    "forecast": Arguments("maxlead maxback probability appendfcst appendbcst exclude lognormal"),
    "check": Arguments("maxlag", "", "", "acflimit=1.6 qtype=ljungbox qlimit=0.05"),
    "identify": Arguments("", "diff sdiff maxlag"),
    "x11": Arguments(
        "mode seasonalma trendma trendic sigmalim calendarsigma sigmavec excludefcst appendfcst appendbcst "
        "final sfshort true7term type",
        "print1stpass",
        "extremeadj=std x11easter=no keepholiday=no shrink=none centerseasonal=no",
        "taper=0",
    ),
    "x11regression": Arguments(
        "variables user usertype centeruser data file format start tdprior sigma span "
        "critical prior aictest aicdiff b outlierspan",
        "almost",
        "umdata umstart umfile umformat umname umprecision umtrimzero outliermethod=addone "
        "noapply holidaynonlin=no eastermeans=yes forcecal=no reweight=no "
        "criticalalpha=0.05 defaultcritical=corrected",
    ),
    "force": Arguments("type lambda rho mode target start usefcst round", "indforce"),
    "seats": Arguments(
        "rmod epsphi xl noadmiss appendfcst",
        "out tabtables printphtrf hpcycle hplan hptarget hprmls qmax epsiv maxit statseas finite",
        "imean bias=1",
    ),
    "slidingspans": Arguments(
        "start length numspans cutseas cutchng fixmdl additivesa",
        "transparent",
        "",
        "cuttd=2 outlier=keep fixreg x11outlier=yes fixx11reg=yes",
    ),
    "history": Arguments(
        "estimates start sadjlags trendlags fixmdl fstep endtable transformfcst",
        "transparent",
        "",
        "refresh=no outlier=keep outlierwin target=final fixreg x11outlier=yes fixx11reg=no additivesa",
    ),
    "spectrum": Arguments(
        "",
        "axis showseasonalfreq",
        "",
        "start difference=yes type=arspec series=adjoriginal siglevel=6 peakwidth=1 maxar=30 altfreq=no "
        "saveallfreq=no decibel=yes localpeak startdiff=no tukey120=yes logqs=no qcheck=no robustsa=yes",
    ),
    "metadata": Arguments("keys values"),
}
_EVERYWHERE = ("print", "save", "savelog", "title")


def _defaults(text: str) -> dict[str, str]:
    return {name: default for name, _, default in (item.partition("=") for item in text.split())}


def _is_default(block: Block, argument: str, default: str) -> bool:
    given = " ".join(token.text for token in block.values[argument] if token.kind != "mark").lower()
    number = to_number(given)
    return given in ("", default) or (number is not None and number == to_number(default))


def _suggestion(word: str, known: Collection[str]) -> str:
    close = difflib.get_close_matches(word[:40], known, n=1)
    return f"; did you mean {close[0]}?" if close else ""


def check(block: Block) -> list[str]:
    """Refuse an unknown spec or argument, and one that we lack. Returns notices."""
    if block.name not in SPECS:
        raise block.error(None, f"is not a spec of X-13{_suggestion(block.name, SPECS)}")
    arguments = SPECS[block.name]
    taken = (*arguments.read.split(), *arguments.ignored.split(), *_EVERYWHERE)
    lacking, diagnostic = _defaults(arguments.lacking), _defaults(arguments.diagnostic)
    notices: list[str] = []
    for name in block.values:
        if name in lacking and not _is_default(block, name, lacking[name]):
            raise block.refusal(name, block.raw(name).replace("( ", "(").replace(" )", ")"))
        if name in diagnostic and not _is_default(block, name, diagnostic[name]):
            english = "is ignored: it moves only diagnostics, which keep the default"
            notices.append(block.notice("spc_ignored", name, english))
        if name not in (*taken, *lacking, *diagnostic):
            hint = _suggestion(name, (*taken, *lacking, *diagnostic))
            raise block.error(name, f"is not an argument of X-13{hint}")
    return notices
