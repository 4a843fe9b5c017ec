"""The publisher's colour, made safe to read."""

from __future__ import annotations

# WCAG asks for 4.5 against white; the rest allows for the tinted rows and boxes.
_CONTRAST = 5.5


def readable(colour: str) -> str:
    """The colour, darkened until text in it can be read on white."""
    digits = colour[1:] if len(colour) == 7 else "".join(digit * 2 for digit in colour[1:])
    channels = [float(channel) for channel in bytes.fromhex(digits)]
    while 1.05 / (_luminance(channels) + 0.05) < _CONTRAST:
        channels = [channel * 0.95 for channel in channels]
    return "#" + bytes(round(channel) for channel in channels).hex()


def _luminance(channels: list[float]) -> float:
    shares = [channel / 255 for channel in channels]
    red, green, blue = (s / 12.92 if s <= 0.04045 else ((s + 0.055) / 1.055) ** 2.4 for s in shares)
    return 0.2126 * red + 0.7152 * green + 0.0722 * blue
