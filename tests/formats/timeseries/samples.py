"""Loggers' files, built from the published offsets."""

import struct

import numpy as np

START_S = 1_717_164_000  # 2024-05-31T14:00:00
ENDS_M = {"Ex": (-40, 0, 0, 40, 0, 0), "Ey": (0, -50, 0, 0, 50, 0)}


def ats(
    channel,
    counts,
    rate_hz=1.0,
    *,
    start_s=START_S,
    step_mv=0.001,
    ends_m=None,
    coil=("MFS06e", 17),
    chopper=1,
    version=80,
    position=(-3.5, 40.25),
    table=(),
):
    header = bytearray(1024)
    struct.pack_into("<hhifid", header, 0, 1024, version, len(counts), rate_hz, start_s, step_mv)
    struct.pack_into("<B2s6sh", header, 0x25, chopper, channel.encode(), coil[0].encode(), coil[1])
    struct.pack_into("<6f", header, 0x30, *(ends_m or ENDS_M.get(channel, [0] * 6)))
    struct.pack_into("<f", header, 0x58, 8)
    struct.pack_into("<3i", header, 0x60, *(round(e * 3.6e6) for e in position[::-1]), 65_000)
    struct.pack_into("<4h", header, 0xB0, len(table), 32, 100, 0x400)
    rows = b"".join(struct.pack("<3f20x", *each) for each in table)
    return bytes(header) + rows + np.round(counts).astype("<i4").tobytes()


def mms03e(bands, longitude="003°30'00\"W", gains=None):
    """`bands` holds the counts by band and channel. Dipoles are 50 m long."""
    header, body = bytearray(1024), b""

    def put(offset, text):
        header[offset : offset + len(text)] = text.encode("cp437")

    names = list(next(iter(bands.values())))
    struct.pack_into("<H2s", header, 0, len(names), b"03")
    for offset, text in ((0xCC, "S012"), (0xD0, longitude), (0xE0, "040°15'00\"")):
        put(offset, text)
    for place, name in enumerate(names):
        put(0x70 + 8 * place, "50.0" if name[0] == "e" else "")
        put(0x100 + 4 * place, str((gains or {}).get(name, 1)))
        put(0x120 + 4 * place, name.upper())
        put(0x1C0 + 8 * place, "0")
    places = {1: (0x300, 0x304, 0x310), 2: (0x08, 0x18, 0x30), 3: (0x0C, 0x1C, 0x40)}
    for band, channels in bands.items():
        count_at, address_at, time_at = places[band]
        struct.pack_into("<I", header, count_at, len(channels[names[0]]) // 128)
        struct.pack_into("<I", header, address_at, 1024 + len(body))
        put(time_at, "14:00:0031:05:94")
        body += np.round(list(channels.values())).astype("<i2").tobytes()
    return bytes(header) + body


def coil_mv_per_nt(frequency_hz, chopper=True):
    """An MFS-06 by its nominal poles."""
    response = 200j * frequency_hz / (1 + 1j * frequency_hz / 4)
    return response if chopper else response * 1j * frequency_hz / (0.72 + 1j * frequency_hz)


def calibration_text(serial=17):
    lines = ["Calibration", f"Magnetometer: MFS06e#{serial}    Date: 17/11/30    Time: 09:50:38"]
    for state, lowest_hz in (("On", 0.1), ("Off", 1)):
        lines += ["", "FREQUENCY  MAGNITUDE  PHASE", "Hz  V/(nT*Hz)  deg", f"Chopper {state}"]
        for f in np.geomspace(lowest_hz, 1e4, 51):
            value = coil_mv_per_nt(f, state == "On") / 1000 / f
            lines.append(f"{f:+.4E}  {abs(value):+.4E}  {np.degrees(np.angle(value)):+.4E}")
    return "\n".join(lines) + "\n"


def run_xml(serial=17, comment=""):
    rows = "".join(
        f'<caldata chopper="{state}"><c0 unit="V">0</c0><c1 unit="Hz">{f}</c1>'
        f'<c2 unit="V/(nT*Hz)">{abs(value) / 1000 / f}</c2>'
        f'<c3 unit="deg">{np.degrees(np.angle(value))}</c3></caldata>'
        for state in ("on", "off")
        for f in np.geomspace(0.1, 1e4, 51)
        for value in [coil_mv_per_nt(f, state == "on")]
    )
    item = f"<ci>MFS-06</ci><ci_serial_number>{serial}</ci_serial_number>"
    item += f"<comment>{comment}</comment>"
    entry = f"<calibration><calibrated_item>{item}</calibrated_item>{rows}</calibration>"
    return f"<measurement><channel><calibration/>{entry}</channel></measurement>"
