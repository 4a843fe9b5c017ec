"""One run as the X-13 program makes it: a spec file in, and files named after it out."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path, PureWindowsPath

from x11.core.errors import AdjustmentError
from x11.core.interrupts import safe_interrupts
from x11.core.notices import Message
from x11.diagnostics.suite import Diagnosed
from x11.run import engine
from x11.spc import report, udg
from x11.spc.composite import Total
from x11.spc.faults import erratic_likelihood, ties
from x11.spc.files import locate, read_text
from x11.spc.reader import SpecFile, load
from x11.spc.saved import Saver
from x11.spc.syntax import SpcError, shorten

_ENTRY = re.compile(r'"([^"]+)"|\'([^\']+)\'|(\S+)')


@dataclass(frozen=True)
class Job:
    """A spec file to run. The names of its output files are `output` and an extension."""

    spec_file: str
    output: str | None = None
    #: Stands for the series' own file, as in a data metafile.
    data_file: str | None = None
    #: Where the metafile that lists the job lies.
    folder: Path = Path()

    def find(self) -> Path:
        return find(self.spec_file, ".spc", self.folder)

    def stem(self) -> Path:
        """The output files' path, less the extension."""
        if self.output is None:
            source = find(self.data_file, "", self.folder) if self.data_file else self.find()
            return source.with_suffix("")
        path = Path(self.output.replace("\\", "/"))
        foreign = PureWindowsPath(self.output).drive and not path.is_absolute()
        return self.folder / path.name if foreign else path

    def load(self, total: Total | None = None) -> SpecFile:
        """As in X-13, files are looked for in the working folder; failing that, beside the spec."""
        path = self.find()
        return load(path, folders=(Path(), path.parent, self.folder), data_file=self.data_file, total=total)


@dataclass(frozen=True)
class Output:
    """The texts of a run's files, by extension."""

    files: Mapping[str, str]
    notices: tuple[str, ...]


def find(name: str, extension: str, folder: Path = Path()) -> Path:
    """X-13 takes a file's name without its extension; we take it with or without."""
    whole = name if name.lower().endswith(extension) else name + extension
    found = locate(whole, (Path(), folder))
    if found is None:
        raise SpcError(f"{whole}: there is no such file")
    return found[0]


def read_metafile(path: Path, spec_file: str | None = None) -> list[Job]:
    """A metafile's jobs. With `spec_file` it lists data files, and otherwise spec files."""
    jobs = []
    for line, text in enumerate(read_text(path).split("\n"), 1):
        names = ["".join(groups) for groups in _ENTRY.findall(text)]
        if not names or text.lstrip().startswith("#"):
            continue
        if len(names) > 2:
            raise SpcError(
                f"{path}, line {line}: expected a file and perhaps an output name, "
                f"not {shorten(text.strip())}; a name with spaces needs quotes"
            )
        output = names[1] if len(names) > 1 else None
        jobs.append(Job(spec_file or names[0], output, names[0] if spec_file else None, path.parent))
    if not jobs:
        raise SpcError(f"{path}: the metafile lists nothing")
    return jobs


def run(
    file: SpecFile, stem: str, *, summary: bool = False, html: bool = False, total: Total | None = None
) -> Output:
    """Adjust, and make the saved tables, the `out` and the `log`; and on request the `udg` and the `html`."""
    try:
        return _run(file, stem, summary, html, total or Total())
    except SpcError:
        raise
    except AdjustmentError as error:
        raise type(error)(f"{file.sources[0]}: {error}") from None


@safe_interrupts()  # once, for the adjustment and its diagnostics
def _run(file: SpecFile, stem: str, summary: bool, html: bool, total: Total) -> Output:
    done, series = engine.run(file.observed, file.spec), file.blocks["series"]
    result = Diagnosed(done.spec, done.preadjusted, done.decomposed)
    total.record(series, result)
    indirect = total.tables(series, result) if "composite" in file.blocks else {}
    name = series.text("name") or stem
    notices = [*file.notices, *(_about(series.file, notice) for notice in result.notices)]
    notices += (
        _about(series.file, notice) for notice in (*ties(result.model), *erratic_likelihood(result.model))
    )
    saver, files = Saver(file, result, name, indirect), {}
    absent: dict[str, list[str]] = {}
    for spec, table in file.saves:
        if text := saver.text(spec, table):
            files[table] = text
        else:
            absent.setdefault(spec, []).append(table)
    for spec, tables in absent.items():
        english = "asks for {tables}, which this run does not make"
        notices.append(file.blocks[spec].notice("spc_no_table", "save", english, tables=", ".join(tables)))
    title, verdicts = series.text("title") or name, saver.diagnosis.verdicts()
    files |= {"out": report.printout(title, result, verdicts), "log": report.log(title, result)}
    if html:
        files["html"] = report.page(title, result, verdicts)
    if summary:
        entries = udg.entries(file, result, name) | saver.diagnosis.entries()
        files["udg"] = "".join(f"{key}: {value}\n" for key, value in entries.items())
    return Output(files, (*notices, *(_about(series.file, each) for each in saver.diagnosis.notices)))


def _about(file: str, notice: str) -> str:
    """The engine's notice under its own code, with the file's name in front."""
    text = f"{file}: {notice}"
    return Message.load(notice.dump() | {"text": text}) if isinstance(notice, Message) else text
