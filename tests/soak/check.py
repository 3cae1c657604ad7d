"""What each part of the soak yields."""

import dataclasses
from collections.abc import Sequence

FAULTS_SHOWN = 8


@dataclasses.dataclass(frozen=True)
class Check:
    passed: bool
    claim: str
    figures: str


def without_faults(claim: str, figures: str, faults: Sequence[str]) -> Check:
    if faults:
        figures += f"; {len(faults)} faults:"
        figures += "".join(f"\n       {fault}" for fault in sorted(set(faults))[:FAULTS_SHOWN])
    return Check(not faults, claim, figures)
