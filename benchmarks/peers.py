"""The other programs, each ready to run one case. Only the run is timed, never the preparation."""

import contextlib
import subprocess
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

from tests.support.x13 import X13Run
from x11.calendar import holiday
from x11.core.axis import Axis, Date
from x11.spc import write_spc
from x11.spc.census import x13_binary
from x11.spec import Easter, Holiday, Outlier, Predefined


class X13:
    """The Census Bureau's program, as a process on files that are already written."""

    def __init__(self, series, spec, *, summary=False):
        self.folder = tempfile.TemporaryDirectory()
        write_spc(Path(self.folder.name) / "case.spc", series, spec, save=("d11",))
        self.command = [x13_binary(), "case", *["-s"] * summary]

    def run(self):
        subprocess.run(self.command, cwd=self.folder.name, capture_output=True, check=False)
        return self

    def output(self):
        files = {path.suffix[1:]: path.read_text("latin-1") for path in Path(self.folder.name).glob("case.*")}
        return X13Run(files, "M")


class JDemetra:
    """JDemetra+, as one call into Java. pydemetra's conversions to and from Python are left out."""

    def __init__(self, series, spec):
        import jpype
        import pydemetra

        with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):  # it makes a folder for logs
            options = pydemetra.x13_spec("rsa0")
        from pydemetra._converters import r2jd_tsdata
        from pydemetra.x13 import _r2p_spec_x13

        regression = "jdplus.toolkit.base.api.timeseries.regression"
        variables = jpype.JClass(f"{regression}.TsDataSuppliers")()
        supplier = jpype.JClass("jdplus.toolkit.base.api.timeseries.StaticTsDataSupplier")
        observed = Axis.starting(Date(series.index[0].year, series.index[0].month), len(series))
        wide = observed.extended(24, 36)
        _describe(options, spec, observed)
        message = _r2p_spec_x13(options)
        for each in spec.regressors:  # pydemetra's own conversion of user variables fails
            if isinstance(each, Holiday):
                user = message.regarima.regression.users.add(name=each.name, id=f"holidays.{each.name}")
                user.metadata["regeffect"] = "CalendarEffect"
                values = pd.Series(holiday(each, wide, observed), wide.index())
                variables.set(each.name, supplier(r2jd_tsdata(values)))
        context = jpype.JClass(f"{regression}.ModellingContext")()
        context.getTsVariableManagers().set("holidays", variables)
        program = jpype.JClass("jdplus.x13.base.r.X13")
        self.arguments = r2jd_tsdata(series), program.specOf(message.SerializeToString()), context
        self.process = program.process

    def run(self):
        return self.process(*self.arguments)

    @staticmethod
    def adjusted(results):
        """None when it gave up on the series."""
        finals = results and results.getFinals()
        return np.array(finals.getD11final().getValues().toArray()) if finals else None


def _describe(options, spec, observed):
    """Put the spec into pydemetra's dictionary."""
    from pydemetra._models import Parameter

    free = Parameter(0.0, "UNDEFINED")
    model, log = options["regarima"], spec.transform == "log"
    p, d, q, sp, sd, sq = spec.arima.orders
    model["transform"]["fn"] = "LOG" if log else "LEVEL"
    model["arima"].update(d=d, bd=sd, phi=[free] * p, theta=[free] * q, bphi=[free] * sp, btheta=[free] * sq)
    model["outlier"]["outliers"] = [{"type": kind, "va": 0} for kind in spec.outliers.types]
    model["estimate"]["tol"] = spec.estimation.tolerance
    options["x11"].update(mode="MULTIPLICATIVE" if log else "ADDITIVE", nfcasts=12, nbcasts=12)
    regression = model["regression"]
    regression["outliers"] = []
    for each in spec.regressors:
        if isinstance(each, Easter):
            regression["easter"].update(type="STANDARD", duration=each.days, test="NO")
        elif isinstance(each, Outlier):
            if 0 <= observed.position(each.date) < observed.length:
                day = f"{each.date.year}-{each.date.period:02}-01"
                regression["outliers"].append(
                    {"name": each.name, "code": each.kind, "pos": day, "coef": None}
                )
        elif each == Predefined("const"):
            regression["mean"] = Parameter(0.0, "ESTIMATED")
        elif isinstance(each, Predefined):
            kind = {"td": "TD7", "td1coef": "TD2"}[each.name]
            regression["td"].update(td=kind, lp="NONE" if log else "LEAPYEAR", test="NO", autoadjust=False)
            model["transform"]["adjust"] = "LEAPYEAR" if log else "NONE"
