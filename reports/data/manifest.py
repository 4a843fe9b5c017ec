"""What a release's folder holds, with the hashes that prove it."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Mapping

from reports.edition.concerns import absence
from reports.edition.edition import Edition
from reports.text.language import in_brasilia

MANIFEST_FORMAT = 1


class Checksum:
    """A file's size and hash, taken as its pieces pass."""

    def __init__(self) -> None:
        self.size, self.hash = 0, hashlib.sha256()

    def add(self, piece: bytes) -> bytes:
        self.size += len(piece)
        self.hash.update(piece)
        return piece


def manifest(edition: Edition, files: Mapping[str, Checksum]) -> bytes:
    release, made = edition.release, edition.release.provenance
    content = {
        "format": MANIFEST_FORMAT,
        "release": release.id,
        "reference": release.reference,
        "created": in_brasilia(release.created_at).isoformat(timespec="seconds"),
        **edition.flags,
        **({"superseded_by": release.successor.id} if release.successor else {}),
        "language": edition.say.code,
        "model_set": release.models.name,
        "versions": {"dessaz": made.dessaz_version, "engine": made.engine_version},
        "absent": {
            key: absence(edition, key) for key in edition.publication.series if key not in edition.views
        },
        "sha256": {
            "replies": list(made.replies.values()),
            "data": made.data_hash,
            "publication": made.publication_hash,
            "models": made.models_hash,
            "results": made.results_hash,
        },
        "files": {
            path: {"bytes": files[path].size, "sha256": files[path].hash.hexdigest()}
            for path in sorted(files)
        },
    }
    return (json.dumps(content, indent=1) + "\n").encode()
