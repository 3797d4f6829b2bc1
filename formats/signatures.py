"""Tells the kind of a file from its first bytes."""

import re
import zipfile

from formats.source import Source
from formats.text.decoding import head_text
from formats.unread import unread_format
from translation import gettext as _

OLE_SIGNATURE = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"  # the container of older Office files
ZIP_SIGNATURE = b"PK\x03\x04"

SYSCAL_HEADINGS = (
    r"^(?:(?=.*\bSpa\.?\s?1\b)(?=.*\bSpa\.?\s?2\b)|(?=.*\bxA\b)(?=.*\bxB\b)(?=.*\bxM\b))"
    r".*\b(?:Rho|Vp|VMN)\b"
)
STING_TITLE = r'^[ "]*Advanced\sGeosciences\b.*Sting'

EMTF_ROOT = r"\A(?=<)(?s:.*?)<EM_TF[\s>]"
Z_FILE_HEADER = r"^[^\S\n]*number\sof\schannels\s*[0-9]+\s+number\sof\sfreq"
J_FILE_BLOCK = (
    r"^ *[RZT](?:XX|XY|YX|YY|TE|TM|ZX|ZY)\b[^,;\n]*\n *[0-9]+ *\n *[-+.0-9]\S*+\s++[-+.0-9N]"
)

_SEGY_SAMPLE_FORMATS = range(1, 17)


def known_kind(source: Source) -> str | None:
    """Words for a file that bears the mark of something other than delimited text."""
    try:
        head = source.head()
    except OSError:
        return _("a file that cannot be read")
    if len(head) < 4096 and not head.strip(b" \t\r\n\0\x1a\xef\xbb\xbf\xff\xfe"):
        return _("an empty file")
    for pattern, words in _binary_marks().items():
        if re.match(pattern, head, re.DOTALL):
            return (_zipped_kind(source) if head.startswith(ZIP_SIGNATURE) else None) or words
    if _is_segy(head):
        return _("a SEG-Y file")
    if log := binary_log_format(source):
        return _("a {format} well log").format(format=log)
    if unread := unread_format(source):
        return unread.kind
    text = head_text(source, 16_384).lstrip()
    marks = _text_marks().items()
    return next((words for mark, words in marks if re.search(mark, text, re.I | re.M)), None)


def binary_log_format(source: Source) -> str | None:
    """DLIS by its storage label, or LIS by the header of a reel, a tape or a file."""
    head = source.head(256)
    if re.search(rb"V1\.[0-9]{2}RECORD[ 0-9]{5}", head):
        return "DLIS"
    # The image of a tape has a mark of 12 bytes before each record.
    start = 12 if head.startswith(bytes(8)) else 0
    lis = rb"\0(?:[\x84-\x8c]..[\x82\x84]|[\x3e-\x46]..\x80).[ -~\0]{50}"
    return "LIS" if re.match(lis, head[start:], re.DOTALL) else None


def _binary_marks() -> dict[bytes, str]:
    return {
        rb"%PDF-": _("a PDF document"),
        rb"\x89PNG\r\n": _("a PNG image"),
        rb"\xff\xd8\xff": _("a JPEG image"),
        rb"GIF8[79]a": _("a GIF image"),
        rb"II[*+]\0|MM\0[*+]": _("a TIFF image"),
        rb"PK\x03\x04|PK\x05\x06": _("a ZIP archive"),
        rb"Rar!\x1a\x07": _("a RAR archive"),
        rb"7z\xbc\xaf": _("a 7-Zip archive"),
        rb"\x1f\x8b\x08|\xfd7zXZ\0|BZh[1-9]1AY&SY|\x28\xb5\x2f\xfd": _("a compressed file"),
        OLE_SIGNATURE: _("a Microsoft Office document"),
        rb"\{\\rtf": _("a word-processor document"),
        rb"SQLite format 3\0.{52}GP": _("a GeoPackage"),
        rb"SQLite format 3\0": _("an SQLite database"),
        rb".{4}Standard (Jet|ACE) DB": _("an Access database"),
        rb"\0\0\x27\x0a": _("a part of a Shapefile"),
        rb"PAR1\x15": _("a Parquet file"),
        rb"CDF[\x01\x02\x05]|\x89HDF\r\n": _("a netCDF or HDF file"),
        rb"DSAA\s|DSBB|DSRB": _("a Surfer grid"),
        rb"[\1\2\4\x08][\0\4]\0\0[\0-\3]\0\0\0.{8}(?:\x01\0\0\0|\xff{4})": _("a Geosoft grid"),
        rb"NUM_OREC": _("an NTv2 datum grid"),
        rb"\x7fELF|MZ.\0": _("a program"),
    }


def _text_marks() -> dict[str, str]:
    return {
        r"\A(?=<)(?s:.*?)<(!doctype html|html|body|table)\b": _("an HTML page"),
        EMTF_ROOT: _("an EMTF XML sounding"),
        r"\A(?=<)(?s:.*?)<kml\b": _("a KML file"),
        r"\A<(\?xml|!--|\w[^<>\n]*>\s*<)": _("an XML document"),
        r'\A\{(?s:.*?)"type"\s*:\s*"Feature': _("a GeoJSON file"),
        r'\A(\{\s*["}]|\[\s*[\[{])': _("a JSON document"),
        r"\Aversion https://git-lfs": _("a Git LFS pointer, without the data"),
        r"^ *~V.*\n(.*\n){0,20} *VERS *\.": _("a LAS well log"),
        r"^[ \t]*>(HEAD\b|=(DEFINEMEAS|MTSECT|SPECTRASECT))": _("an EDI file"),
        r"^ *//? *(USF\b|SOUNDINGS *:)": _("a USF sounding file"),
        SYSCAL_HEADINGS: _("a Syscal export of resistivity readings"),
        STING_TITLE: _("an AGI SuperSting file of resistivity readings"),
        Z_FILE_HEADER: _("an EMTF Z-file"),
        J_FILE_BLOCK: _("a magnetotelluric J-file"),
        r"\ATEM-FAST": _("a TEM-FAST sounding"),
        r"\A.{0,40}HZ[-+ .0-9]*TEMX": _("a TEMIX sounding"),
        r"\A.*\n[ \t]*[0-9.]+\s+(?:[1-9]|1[1-3])[ \t]*\n(?:(?:[ \t]*[0-9]+[ \t]*|Type\b.*)\n){3,6}"
        r"(?:[A-Z]|.*[0-9][ \t,]+-?[0-9])": _("a RES2DINV profile"),
        r"\AFIDATOS *:": _("an Interpex MDL model"),
        r"^#(POINTS|ROWS)\b.*\n *[0-9]+ *$": _("a GXF grid"),
        r"\ADatasetHeader\s+Begin": _("an ER Mapper grid"),
        r"\Ancols\s+[0-9]+\s+nrows\s": _("an ESRI ASCII grid"),
        r"^ *DEFN[ 0-9]*ST *= *REC": _("an ASEG-GDF2 definition file"),
        r"\A(PROJCS|GEOGCS|PROJCRS|GEOGCRS)\[": _("the definition of a coordinate system"),
    }


def _zipped_kind(source: Source) -> str | None:
    try:
        with zipfile.ZipFile(source.path) as archive:
            names = set(archive.namelist())
    except (zipfile.BadZipFile, OSError, ValueError, NotImplementedError):
        return _("a damaged ZIP archive or Office document")
    if names & {"xl/workbook.xml", "xl/workbook.bin"}:
        return _("an Excel workbook")
    if "[Content_Types].xml" in names:
        return _("a Microsoft Office document")
    return _("an OpenDocument file") if "mimetype" in names else None


def _is_segy(head: bytes) -> bool:
    """By the first card of the text header, in EBCDIC or ASCII, and the sample format."""
    code = head[3224:3226]
    has_format = len(code) == 2 and 0 in code and max(code) in _SEGY_SAMPLE_FORMATS
    is_ebcdic = head[:3200].count(0x40) > 800
    return has_format and (is_ebcdic or head[:1] == head[80:81] == b"C")
