"""What a finished release is."""

from reports.release.series import Adjusted, Details, Figures
from reports.release.whole import (
    Absent,
    Approval,
    Comment,
    Concern,
    Listing,
    Previous,
    Provenance,
    Release,
    RevisionRange,
    RevisionSplit,
)

__all__ = [
    "Absent", "Adjusted", "Approval", "Comment", "Concern", "Details", "Figures", "Listing", "Previous",
    "Provenance", "Release", "RevisionRange", "RevisionSplit",
]  # fmt: skip
