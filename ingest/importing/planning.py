"""Deciding what each file is, and which files are read together."""

import json
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from typing import Any

from django.utils.translation import gettext as _

from formats.source import Source
from geodesy.territory import territory
from ingest.importing.account import ATTACH, LOAD, Line
from ingest.importing.campaigns import Campaigns, Home
from ingest.importing.option_text import overruled, parse_options
from ingest.importing.survey import Finding
from ingest.importing.tree import Tree, folder_of, folders_of, path_to_json, stem_of
from ingest.options import IngestOptions
from themes.columns.options import InputOptions, file_key, names_file
from themes.columns.readme import is_readme
from themes.models import Campaign
from themes.registry import all_themes
from themes.wording import manifest


@dataclass(eq=False)
class File:
    source: Source
    line: Line  # starts as the plan has it, and ends as the account
    home: Home
    options: IngestOptions  # of the whole import and of its campaign
    found: Finding = field(default_factory=Finding)
    told_theme: str = ""  # by the table of campaigns
    theme: str = ""  # of which it is read as data
    download: str = ""  # the folder of the README that lists it
    records: list[dict[str, Any]] = field(default_factory=list)  # as that README has them

    @property
    def name(self) -> str:
        return self.source.name

    @property
    def own_options(self) -> IngestOptions:
        return parse_options(self.line.options)

    @property
    def told_campaign(self) -> int | None:
        return self.line.campaigns[0] if len(self.line.campaigns) == 1 else None


@dataclass
class Delivery:
    """Files that are checked as one ingest would. It is a job's argument."""

    theme: str
    options: dict[str, Any]  # with a campaign, all the records go there
    own: list[str] = field(default_factory=list)
    offered: list[str] = field(default_factory=list)  # they may accompany the others
    foreign: list[str] = field(default_factory=list)  # offered, and records of another theme
    companions: dict[str, list[str]] = field(default_factory=dict)
    paths: dict[str, str] = field(default_factory=dict)
    file_options: dict[str, str] = field(default_factory=dict)
    homes: dict[str, int | str] = field(default_factory=dict)  # the campaign, or the doubt
    records: list[dict[str, Any]] = field(default_factory=list)
    campaign: int | None = None  # as far as is known before checking
    is_anywhere: bool = False
    grid_name: str = ""

    def take(self, file: File, among: list[str]) -> None:
        among.append(file.name)
        self.paths[file.name] = path_to_json(file.source.path)
        self.file_options |= {file.name: file.line.options} if file.line.options else {}


def scoped(options: IngestOptions, by_file: dict[str, str], names: Iterable[str]) -> IngestOptions:
    """With each file's own CRS, columns and units, and without those of absent files."""
    names, epsgs = list(names), dict(options.file_epsg)
    columns, units = (
        {
            key: value
            for key, value in each.items()
            if not (file := key.rpartition(":")[0])
            or any(names_file(file.partition(" [")[0], name) for name in names)
        }
        for each in (options.columns, options.units)
    )
    for name in filter(by_file.__contains__, names):
        own, key = parse_options(by_file[name]), file_key(name)
        epsgs |= {key: own.epsg} if own.epsg else {}
        columns |= {f"{key}:{each}": value for each, value in own.columns.items()}
        units |= {f"{key}:{each}": value for each, value in own.units.items()}
    return replace(options, file_epsg=epsgs, columns=columns, units=units)


def read_manifests(files: dict[str, File], campaigns: Campaigns) -> None:
    """The README of one of the portal's own downloads says what the files beside it are."""
    for readme in list(files.values()):
        entries = manifest.read(readme.source) if is_readme(readme.source) else []
        folder = folder_of(readme.name)
        for entry in entries:
            if "files" not in entry:
                facts = campaigns.facts[entry["campaign"]]
                facts.defaults |= entry["fields"]
                facts.region = facts.region or entry["region"]
                continue
            entry["files"] = {f"{folder}/{name}": mark for name, mark in entry["files"].items()}
            for file in filter(None, map(files.get, entry["files"])):
                file.download = folder
                file.found.richness = "reading" in entry  # source files hold more than conversions
                file.records.append(entry)
        for name, file in files.items() if entries else ():
            if name.startswith(f"{folder}/documents/IDTR_") and not file.records:
                file.line.action = file.line.action or ATTACH
        for each in (readme, files.get(f"{folder}/{manifest.SUMS}")) if entries else ():
            if each:
                each.line.settle("used", _("It describes a download."))


class Planner:
    """Takes the files that are still open, and settles those that cannot be loaded."""

    def __init__(self, tree: Tree, files: dict[str, File], campaigns: Campaigns) -> None:
        self._tree, self._files, self._campaigns = tree, files, campaigns
        self._regions = dict(Campaign.objects.values_list("idtr", "region"))
        self._deliveries: dict[str, Delivery] = {}
        self._scopes: dict[str, list[Delivery]] = defaultdict(list)
        self._readmes = {folder_of(n): each for n, each in files.items() if is_readme(each.source)}

    def deliveries(self) -> list[Delivery]:
        # A README that becomes a document may still be all that names the CRS.
        open_ = [e for e in self._files.values() if e.line.action != ATTACH or is_readme(e.source)]
        parts = {name for each in open_ for name in each.found.companions}
        free = [each for each in open_ if each.name not in parts or each.records]
        for file in free:
            file.theme = _theme_of(file)
        _follow_indexes(free)
        data = sorted((e for e in free if e.theme), key=lambda each: -each.found.richness)
        _share_options([each for each in data if all_themes()[each.theme].native])
        tables = [each for each in data if not all_themes()[each.theme].native]
        mixed = {(e.theme, n) for e in tables if _is_mixed(e) for n in e.found.campaigns}
        loose = [each for each in free if not each.theme]
        listing_folders = {folder_of(each.name) for each in loose if each.found.is_table}
        for file in data:
            if file.records:
                self._add_listed(file)
            elif all_themes()[file.theme].native:
                self._add_native(file, listing_folders)
            else:
                self._add_table(file, mixed)
        for file in free:
            self._offer(file)
        return list(self._deliveries.values())

    def _add_table(self, file: File, mixed: set[tuple[str, int]]) -> None:
        told, own = file.told_campaign, file.found.campaigns
        idtr = told if told is not None else own[0] if len(own) == 1 else file.home.idtr
        if idtr is None and not own:
            file.line.settle("refused", file.home.doubt)
            return
        is_split = any((file.theme, each) in mixed for each in own) and told in (None, *own)
        is_split &= told is None or len(own) == 1
        options = self._options(file, own if is_split else [idtr])
        options = replace(options, campaign=None if is_split else idtr)
        if file.found.states_crs:
            options = replace(options, epsg=None)
        delivery = self._delivery(file, options, file.found.grid_name)
        delivery.grid_name = file.found.grid_name
        delivery.is_anywhere |= file.found.is_anywhere
        delivery.homes[file.name] = file.home.doubt if idtr is None else idtr
        readmes = filter(None, map(self._readmes.get, folders_of(file.name)))
        for each in readmes:
            if each.name not in delivery.paths:
                delivery.take(each, delivery.offered)

    def _add_native(self, file: File, listing_folders: set[str]) -> None:
        told = file.told_campaign
        idtr = file.home.idtr if told is None else told
        folders = folders_of(file.name)
        if file.home.folder:
            folders = folders[: folders.index(file.home.folder) + 1]
        bounds = (
            *(each for each in folders if each in listing_folders),
            *(each for each in folders if each in self._tree.archives),
            file.home.folder or folders[0],
        )
        options = replace(self._options(file, [idtr]), campaign=told)
        delivery = self._delivery(file, options, bounds[0], idtr)
        delivery.campaign = idtr
        delivery.homes[file.name] = file.home.doubt if idtr is None else idtr
        if len(delivery.own) == 1:
            self._scopes[bounds[0]].append(delivery)
            for each in filter(None, map(self._readmes.get, folders_of(bounds[0]))):
                delivery.take(each, delivery.offered)

    def _add_listed(self, file: File) -> None:
        """Campaigns are read apart, since their records may be named alike."""
        groups: dict[str, list[dict[str, Any]]] = defaultdict(list)
        for each in file.records:
            groups[json.dumps([each["campaign"], each.get("reading")])].append(each)
        for records in groups.values():
            origin = records[0]["campaign"]
            idtr = origin if file.told_campaign is None else file.told_campaign
            options = self._options(file, [idtr])
            options = replace(options, campaign=idtr, epsg=None)
            options = options.overruled_by(InputOptions.from_json(records[0].get("reading", {})))
            options = replace(options, region=options.region or self._region(origin))
            delivery = self._delivery(file, options, file.download, origin)
            known = {each["id"] for each in delivery.records}
            delivery.records += [each for each in records if each["id"] not in known]

    def _options(self, file: File, campaigns: list[Any]) -> IngestOptions:
        """What cannot be given for one file alone parts the deliveries."""
        options, own = file.options, file.own_options
        row = self._campaigns.row_of(campaigns[0]) if len(campaigns) == 1 else None
        if row and not file.home.row:
            options = overruled(options, row.options)
        options = overruled(options, replace(own, epsg=None, columns={}, units={}))
        regions = set(map(self._region, campaigns))
        agreed = regions.pop() if len(regions) == 1 else ""
        region = own.region or agreed or options.region
        return replace(options, region=region)

    def _region(self, idtr: int | None) -> str:
        facts = self._campaigns.facts.get(idtr) if idtr is not None else None
        region = self._regions.get(idtr) or (facts.region if facts else "")  # type: ignore[arg-type]
        return region if region in territory().region_names else ""

    def _delivery(self, file: File, options: IngestOptions, *apart: Any) -> Delivery:
        key = json.dumps([file.theme, options.to_json(), *apart])
        if key not in self._deliveries:
            self._deliveries[key] = Delivery(
                file.theme, options.to_json(), campaign=options.campaign
            )
        delivery = self._deliveries[key]
        delivery.take(file, delivery.own)
        self._add_companions(file, delivery)
        file.line.action = LOAD
        return delivery

    def _add_companions(self, file: File, delivery: Delivery) -> None:
        for each in filter(None, map(self._files.get, file.found.companions)):
            delivery.companions.setdefault(file.name, []).append(each.name)
            delivery.paths[each.name] = path_to_json(each.source.path)

    def _offer(self, file: File) -> None:
        """To the nearest records of each theme above it: positions, scans, a README."""
        if file.records or (file.theme and not all_themes()[file.theme].native):
            return
        is_general = not file.theme and (file.found.is_table or is_readme(file.source))
        for delivery in self._nearest(file):
            is_apart = file.home.idtr not in (None, delivery.campaign) and not file.line.campaigns
            is_apart |= file.told_campaign not in (None, delivery.campaign)
            is_taken = delivery.theme in file.found.takers and not is_apart
            is_meant = file.found.lists in ("", delivery.theme) and (is_general or is_taken)
            if is_meant and file.theme != delivery.theme and file.name not in delivery.paths:
                delivery.take(file, delivery.offered)
                delivery.foreign += [file.name] if file.theme else []
                self._add_companions(file, delivery)

    def _nearest(self, file: File) -> Iterator[Delivery]:
        themes: set[str] = set()
        for folder in folders_of(file.name):
            here = self._scopes.get(folder, ())
            yield from (each for each in here if each.theme not in themes)
            themes.update(each.theme for each in here)
            if folder == file.home.folder:
                return


def _is_mixed(file: File) -> bool:
    return len(file.found.campaigns) > 1 and file.told_campaign is None


def _theme_of(file: File) -> str:
    found, themes = file.found, all_themes()
    if file.line.action == ATTACH:
        return ""
    if file.records:
        return str(file.records[0]["theme"])
    if told := file.line.theme:  # but a table of positions stays one
        is_listing = themes[told].native and found.is_table and told not in found.takers
        return "" if is_listing and not (found.theme or file.own_options.columns) else told
    if told := file.told_theme:
        is_native = found.theme and themes[found.theme].native
        if told in found.takers if themes[told].native else found.is_table and not is_native:
            return told
    if not found.theme:  # a folder named after one of the themes in doubt settles it
        names = (each.rpartition("/")[2].casefold() for each in folders_of(file.name))
        return next((each for each in names if each in found.candidates), "")
    return found.theme


def _follow_indexes(files: list[File]) -> None:
    """A table that only one theme reads, as an index of wells' documents, speaks for its folder."""
    indexes = {
        folder_of(each.name): each.found.takers[0]
        for each in files
        if each.found.is_table and len(each.found.takers) == 1 and not each.found.candidates
        if not (each.found.theme or each.found.lists or each.records)
        if not all_themes()[each.found.takers[0]].native.table_fields  # type: ignore[union-attr]
    }
    for file in files if indexes else ():
        theme = next(filter(None, map(indexes.get, folders_of(file.name))), "")
        if theme in file.found.takers and not (file.line.theme or file.told_theme or file.records):
            file.theme = theme


def _share_options(files: list[File]) -> None:
    """A sounding and its model must stay together, though only one was given options."""
    told = {stem_of(each.name): each.own_options for each in files if each.line.options}
    for file in files:
        if not file.line.options and (own := told.get(stem_of(file.name))):
            file.options = overruled(file.options, replace(own, epsg=None, columns={}, units={}))
