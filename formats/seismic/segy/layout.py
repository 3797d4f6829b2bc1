"""Finds where a file's traces are, believing its size more than its headers."""

import struct
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from formats.errors import FormatError
from formats.seismic.segy.file import SAMPLE_FORMATS, Segy, trace_type
from formats.seismic.segy.headers import (
    BINARY_BYTES,
    TEXT_BYTES,
    TRACE_HEADER_BYTES,
    ByteOrder,
    binary_header_type,
    is_valid_scalar,
    trace_header_type,
)
from formats.seismic.segy.text import decode_text
from formats.source import Source
from formats.text.decoding import head_text
from translation import gettext as _

SUFFIXES = (".sgy", ".segy")
MAX_SAMPLES = 1_000_000  # of a trace
_HEAD_BYTES = TEXT_BYTES + BINARY_BYTES
_FIXED_POINT_WITH_GAIN = 4
_MAX_EXTENDED_HEADERS = 1000
_PROBED_TRACES = 16
_EXTENDED_INTERVAL_BYTE = 3273
_COUNT_BYTE = 3513
_LONGEST_INTERVAL_US = 65_535


class _Ending(NamedTuple):
    """What revision 2 declares of the end of a file. 0 where it says nothing."""

    trace_count: int = 0
    trailers: int = 0  # blocks of text after the last trace; -1 for an unknown number

    @classmethod
    def of(cls, head: bytes, order: ByteOrder) -> "_Ending":
        count, _first_trace, trailers = struct.unpack_from(f"{order}QQi", head, _COUNT_BYTE - 1)
        return cls(count if count < 2**32 else 0, trailers)  # else they are stray bytes

    def divide(self, size_bytes: int, trace_bytes: int) -> tuple[int, int]:
        """The whole traces and the spare bytes, without the trailers where the size fits them."""
        rest = size_bytes - self.trace_count * trace_bytes
        is_trailer = rest % TEXT_BYTES == 0 or rest < self.trailers * TEXT_BYTES
        if self.trailers and self.trace_count and rest >= 0 and is_trailer:
            return self.trace_count, 0
        trailer_bytes = max(self.trailers, 0) * TEXT_BYTES if rest >= 0 else 0
        count, spare = divmod(size_bytes - trailer_bytes, trace_bytes)
        return (count, 0) if count > 0 and not spare else divmod(size_bytes, trace_bytes)


@dataclass(frozen=True)
class _Guess:
    start_byte: int
    sample_count: int
    trace_count: int
    spare_bytes: int
    first: Any  # trace header
    agreeing: float  # the share of some later headers that give the first one's sample count


def recognises(source: Source) -> bool:
    """Also a damaged file, if its text header or its name says what it was meant to be."""
    head = source.head(_HEAD_BYTES)
    if len(head) < _HEAD_BYTES and source.suffix in SUFFIXES:
        return decode_text(head.ljust(TEXT_BYTES, head[3:4] or b" "))[0].startswith(("C 1", "C01"))
    if _byte_order(head) is None or head_text(source):
        return False
    if source.suffix in SUFFIXES or decode_text(head)[0].startswith(("C 1", "C01")):
        return True
    try:
        return open_segy(source).spare_bytes == 0
    except FormatError:
        return False


def open_segy(source: Source) -> Segy:
    head = source.head(_HEAD_BYTES)
    order = _byte_order(head)
    if len(head) < _HEAD_BYTES and recognises(source):
        raise _too_short(source, _HEAD_BYTES + TRACE_HEADER_BYTES)
    if order is None:
        raise source.error(
            _("The file is not SEG-Y: bytes 3225-3226 hold no known sample format."),
            _("Check that it has its text and binary headers; a Seismic Unix file has neither."),
        )
    binary = np.frombuffer(head, binary_header_type(order), 1, TEXT_BYTES)[0]
    if binary["format"] == _FIXED_POINT_WITH_GAIN:
        raise source.error(
            _("The samples are in the obsolete format 4, fixed point with gain."),
            _("Convert them to IBM or IEEE floating point."),
        )
    # Writers disagree on which of the two bytes holds the major number.
    revision = next((int(each) for each in binary["revision"] if each in (1, 2)), 0)
    ending = _Ending.of(head, order) if revision == 2 else _Ending()
    guess = _best_guess(source, binary, order, revision, ending)
    warnings: list[str] = []
    if ending.trace_count not in (0, guess.trace_count) and not guess.spare_bytes:
        text = _(
            "The binary header announces {declared} traces, and the file holds {found}. Check "
            "that it was copied whole."
        )
        warnings.append(text.format(declared=ending.trace_count, found=guess.trace_count))
    counts = (binary["sample_count"], guess.first["TRACE_SAMPLE_COUNT"])
    if counts[0] != counts[1]:
        text = _(
            "The binary header gives {binary} samples and the trace headers {trace}. The file's "
            "size fits {used}."
        )
        warnings.append(text.format(binary=counts[0], trace=counts[1], used=guess.sample_count))
    scalar, delay = (int(guess.first[n]) for n in ("ScalarTraceHeader", "DelayRecordingTime"))
    if not revision and delay and abs(scalar) > 1 and is_valid_scalar(scalar):
        text = _(
            "The delay was read as {delay} ms. Its scalar {scalar} (bytes 215-216) counts only "
            "if bytes 3501-3502 give revision 1 or later."
        )
        warnings.append(text.format(delay=delay, scalar=scalar))
    interval_us = _extended_interval_us(source, head, order, warnings) if revision == 2 else 0
    interval_us = interval_us or _interval_us(source, binary, guess.first, warnings)
    return Segy(
        source=source,
        text=decode_text(head),
        binary=binary,
        order=order,
        revision=revision,
        format_code=int(binary["format"]),
        sample_count=guess.sample_count,
        interval_ms=interval_us / 1000,
        trace_count=guess.trace_count,
        start_byte=guess.start_byte,
        spare_bytes=guess.spare_bytes,
        declared_count=ending.trace_count,
        warnings=warnings,
    )


def _byte_order(head: bytes) -> ByteOrder | None:
    if len(head) < _HEAD_BYTES:
        return None
    high, low = head[3224:3226]
    if min(high, low) or max(high, low) not in (*SAMPLE_FORMATS, _FIXED_POINT_WITH_GAIN):
        return None
    return "<" if high else ">"


def _best_guess(
    source: Source, binary: Any, order: ByteOrder, revision: int, ending: _Ending
) -> _Guess:
    guesses = []
    for start_byte in _starts(source, int(binary["extended_headers"])):
        first = _header_at(source, start_byte, order)
        if first is None:
            continue
        counts = [binary["long_sample_count"]] if revision == 2 else []
        counts += [binary["sample_count"], first["TRACE_SAMPLE_COUNT"]]
        guesses += [
            _guess(source, int(binary["format"]), order, start_byte, count, first, ending)
            for count in dict.fromkeys(map(int, counts))
            if 0 < count <= MAX_SAMPLES
        ]
    if not any(guess.trace_count for guess in guesses):
        trace = trace_type(int(binary["format"]), int(binary["sample_count"]))
        raise _too_short(source, _HEAD_BYTES + trace.itemsize)
    if sound := [guess for guess in guesses if _is_sound(guess, int(binary["sample_count"]))]:
        return max(sound, key=lambda guess: (guess.spare_bytes == 0, guess.trace_count > 1))
    guess = next(each for each in guesses if each.trace_count)
    text = _(
        "The traces differ in length, the file is cut short, or no header gives their true length "
        "and sample format. It has {found} bytes, and {count} traces of {samples} samples need "
        "{expected}."
    )
    trace_bytes = trace_type(int(binary["format"]), guess.sample_count).itemsize
    count = guess.trace_count + bool(guess.spare_bytes)
    found, expected = source.path.stat().st_size, guess.start_byte + count * trace_bytes
    raise source.error(
        text.format(found=found, count=count, samples=guess.sample_count, expected=expected),
        _("Copy the file again, or export it with traces of one length."),
    )


def _too_short(source: Source, least_bytes: int) -> FormatError:
    text = _("The file holds no whole trace. It has {found} bytes, and needs at least {expected}.")
    found = source.path.stat().st_size
    return source.error(text.format(found=found, expected=least_bytes), _("Copy it again."))


def _is_sound(guess: _Guess, declared_count: int) -> bool:
    """A file that is cut short passes only if both of its headers give the same length."""
    if guess.agreeing <= 0.5 or not guess.trace_count:
        return False
    both_agree = guess.first["TRACE_SAMPLE_COUNT"] == declared_count == guess.sample_count
    return guess.spare_bytes == 0 or bool(both_agree)


def _starts(source: Source, extended_count: int) -> list[int]:
    """After the extended text headers, or at once if their count is only a stray number."""
    if extended_count == -1:
        with source.path.open("rb") as stream:
            stream.seek(_HEAD_BYTES)
            for number in range(1, _MAX_EXTENDED_HEADERS):
                if "ENDTEXT" in "".join(decode_text(stream.read(TEXT_BYTES))).upper():
                    extended_count = number
                    break
    counts = [extended_count, 0] if extended_count > 0 else [0]
    return [_HEAD_BYTES + TEXT_BYTES * count for count in counts]


def _guess(
    source: Source,
    code: int,
    order: ByteOrder,
    start_byte: int,
    sample_count: int,
    first: Any,
    ending: _Ending,
) -> _Guess:
    trace_bytes = trace_type(code, sample_count).itemsize
    trace_count, spare_bytes = ending.divide(source.path.stat().st_size - start_byte, trace_bytes)
    later = np.unique(np.linspace(1, trace_count - 1, _PROBED_TRACES).astype(int))
    same = [
        _header_at(source, start_byte + int(index) * trace_bytes, order)["TRACE_SAMPLE_COUNT"]
        == first["TRACE_SAMPLE_COUNT"]
        for index in (later if trace_count > 1 else ())
    ]
    agreeing = float(np.mean(same)) if same else 1.0
    return _Guess(start_byte, sample_count, trace_count, spare_bytes, first, agreeing)


def _header_at(source: Source, offset: int, order: ByteOrder) -> Any:
    if offset + TRACE_HEADER_BYTES > source.path.stat().st_size:
        return None
    return np.fromfile(source.path, trace_header_type(order), 1, offset=offset)[0]


def _extended_interval_us(
    source: Source, head: bytes, order: ByteOrder, warnings: list[str]
) -> float:
    """Revision 2's, which overrides the others. 0 where it is not set."""
    interval_us = float(np.frombuffer(head, f"{order}f8", 1, _EXTENDED_INTERVAL_BYTE - 1)[0])
    if not 1e-9 < interval_us < 1e12:  # stray bytes
        return 0
    if not 1 <= interval_us <= _LONGEST_INTERVAL_US:
        text = _("The sample interval, {interval:g} µs, is not that of a seismic section.")
        raise source.error(text.format(interval=interval_us), _("Check bytes 3273-3280."))
    if interval_us % 1:
        text = _("The sample interval is {interval:g} µs. native.zip rounds it to a whole number.")
        warnings.append(text.format(interval=interval_us))
    return interval_us


def _interval_us(source: Source, binary: Any, first: Any, warnings: list[str]) -> int:
    declared, of_trace = int(binary["interval_us"]), int(first["TRACE_SAMPLE_INTERVAL"])
    if not (declared or of_trace):
        raise source.error(
            _("No header gives the sample interval."), _("Set bytes 3217-3218, in microseconds.")
        )
    if declared and of_trace and declared != of_trace:
        text = _(
            "The binary header gives a sample interval of {binary} µs, which was used, and the "
            "trace headers {trace} µs."
        )
        warnings.append(text.format(binary=declared, trace=of_trace))
    return declared or of_trace
