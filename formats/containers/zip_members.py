"""Reading a member of a ZIP in bounded memory."""

import bz2
import copy
import io
import lzma
import struct
import zipfile
import zlib
from typing import IO, Any

_CHUNK_BYTES = 1 << 16
_LZMA_HEADER = struct.Struct("<4xBI")


def open_member(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> IO[bytes]:
    """The library inflates bzip2 and LZMA without a bound: a kilobyte can ask for a gigabyte."""
    if member.compress_type in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        return archive.open(member)
    if member.compress_type not in (zipfile.ZIP_BZIP2, zipfile.ZIP_LZMA):
        raise NotImplementedError(f"compression method {member.compress_type}")
    as_stored = copy.copy(member)
    as_stored.compress_type, as_stored.file_size = zipfile.ZIP_STORED, member.compress_size
    del as_stored.CRC  # which is that of the inflated bytes
    return io.BufferedReader(_Inflated(archive.open(as_stored), member))


class _Inflated(io.RawIOBase):
    def __init__(self, packed: IO[bytes], member: zipfile.ZipInfo) -> None:
        self._packed, self._member = packed, member
        self._left_bytes, self._crc = member.file_size, 0
        is_bzip2 = member.compress_type == zipfile.ZIP_BZIP2
        self._inflater = bz2.BZ2Decompressor() if is_bzip2 else _lzma_inflater(packed)

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        data = b""
        while self._left_bytes and not data:
            is_hungry = self._inflater.needs_input
            packed = self._packed.read(_CHUNK_BYTES) if is_hungry else b""
            data = self._inflater.decompress(packed, min(len(buffer), self._left_bytes))
            if is_hungry and not (packed or data):
                raise EOFError(self._member.filename)
        self._left_bytes -= len(data)
        self._crc = zlib.crc32(data, self._crc)
        if not self._left_bytes and self._crc != self._member.CRC:
            raise zipfile.BadZipFile(f"Bad CRC-32 for file {self._member.filename!r}")
        buffer[: len(data)] = data
        return len(data)

    def close(self) -> None:
        self._packed.close()
        super().close()


def _lzma_inflater(packed: IO[bytes]) -> lzma.LZMADecompressor:
    """PKWARE's APPNOTE, section 5.8.8."""
    bits, dictionary_bytes = _LZMA_HEADER.unpack(packed.read(_LZMA_HEADER.size))
    model = {"lc": bits % 9, "lp": bits // 9 % 5, "pb": bits // 45, "dict_size": dictionary_bytes}
    return lzma.LZMADecompressor(lzma.FORMAT_RAW, filters=[{"id": lzma.FILTER_LZMA1, **model}])
