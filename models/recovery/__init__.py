"""Finds the model behind an official adjusted series, from that series and the raw one."""

from models.recovery.assembly import recovered_set
from models.recovery.pair import Pair
from models.recovery.series import Recovered, recover, stand_in
from x11.core.matching import MATCH

__all__ = ["MATCH", "Pair", "Recovered", "recover", "recovered_set", "stand_in"]
