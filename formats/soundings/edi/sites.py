"""Which blocks of a file belong to which sounding."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from formats.soundings.edi.blocks import Block, split_blocks
from formats.source import Source
from formats.text.decoding import read_lines
from translation import gettext as _

MT, SPECTRA = "=MTSECT", "=SPECTRASECT"


@dataclass(eq=False)
class Section:
    """A data section, with the definitions in force where it starts."""

    start: Block
    reference: Block | None
    measurements: dict[str, Block]
    blocks: list[Block] = field(default_factory=list)

    @property
    def name(self) -> str:
        return self.start.options.get("SECTID", "")

    def measurement(self, channel: str) -> Block | None:
        if self.start.name == MT:
            return self.measurements.get(identifier(self.start.options.get(channel, "")))
        listed = (self.measurements.get(identifier(cell)) for _line, cell in self.start.cells())
        return next((each for each in listed if each and channel_type(each) == channel), None)


@dataclass
class Document:
    """From >HEAD to >END. Files that were joined hold several."""

    blocks: list[Block]
    sections: list[Section]

    def first(self, name: str) -> Block | None:
        return next((each for each in self.blocks if each.name == name), None)


@dataclass
class Site:
    """The sections of one sounding, the one to read first."""

    document: Document
    sections: list[Section]
    is_alone: bool  # in its document


def identifier(text: str) -> str:
    """Identifiers are numbers: 1 and 1.0 are the same."""
    try:
        return repr(float(text.replace(",", ".")))
    except ValueError:
        return text


def channel_type(measurement: Block) -> str:
    return measurement.options.get("CHTYPE", "").upper()


def read_sites(source: Source, encoding: str | None) -> list[Site]:
    blocks = split_blocks(source, read_lines(source, encoding))
    sites = []
    for document in _documents(blocks):
        groups = _groups(document.sections)
        if not groups:
            found = ", ".join(f">{each.start.name}" for each in document.sections)
            message = _("The file has no >=MTSECT or >=SPECTRASECT section, only {sections}.")
            raise document.blocks[0].error(
                message.format(sections=found) if found else _("The file has no data section."),
                _("Export the sounding's impedances or spectra, and check that the file is whole."),
            )
        sites += [Site(document, group, len(groups) == 1) for group in groups]
    if not sites:
        raise source.error(_("This is not an EDI file: it has no >HEAD block."))
    return sites


def _documents(blocks: Sequence[Block]) -> Iterator[Document]:
    starts = [n for n, each in enumerate(blocks) if n == 0 or each.name == "HEAD"]
    for start, end in zip(starts, [*starts[1:], len(blocks)], strict=False):
        own = list(blocks[start:end])
        yield Document(own, _sections(own))


def _sections(blocks: Sequence[Block]) -> list[Section]:
    sections: list[Section] = []
    reference = None
    measurements: dict[str, Block] = {}
    for block in blocks:
        if block.name == "=DEFINEMEAS":
            reference, measurements = block, {}
        elif block.name in ("HMEAS", "EMEAS"):
            measurements.setdefault(identifier(block.options.get("ID", "")), block)
        elif block.name.startswith("="):
            sections.append(Section(block, reference, measurements))
        elif sections and block.name not in ("END", "INFO"):
            sections[-1].blocks.append(block)
    return sections


def _groups(sections: Sequence[Section]) -> list[list[Section]]:
    """A sounding can have a section for each rotation, and another for its spectra."""
    by_site: dict[tuple[str, Block | None, Block | None], list[Section]] = {}
    for each in sections:
        if each.start.name == MT:
            key = (each.name, each.reference, each.measurement("EX"))
            by_site.setdefault(key, []).append(each)
    groups = list(by_site.values())
    spectra = [each for each in sections if each.start.name == SPECTRA]
    if len(groups) == len(spectra) == 1 and not (groups[0][0].name and spectra[0].name):
        return [groups[0] + spectra]
    by_name = {group[0].name: group for group in groups if group[0].name}
    by_dipole = {dipole: group for (_name, _ref, dipole), group in by_site.items() if dipole}
    for each in spectra:
        dipole = each.measurement("EX")
        if group := by_name.get(each.name) or (dipole and by_dipole.get(dipole)):
            group.append(each)
        else:
            groups.append([each])
    return sorted(groups, key=lambda group: group[0].start.line)
