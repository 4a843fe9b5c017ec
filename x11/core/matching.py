"""When two adjusted series count as the same: ours and X-13's, or ours and the source's."""

#: The largest gap in any period, in index points. Series this close print the same to two decimals.
MATCH = 0.005
