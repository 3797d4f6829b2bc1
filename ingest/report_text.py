"""A report as lines of text."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby

from django.utils.translation import gettext as _

from formats.errors import Problem
from ingest.publishing.effect import Effect
from ingest.report import Report
from themes.columns.findings import FileReport
from themes.versions.differences import Differences

EXAMPLES_OF_A_FAULT = 20
LISTED_FILES = 30
MAX_NAMES_IN_A_WARNING = 20


def report_text(report: Report) -> str:
    lines = [line for each in report.files[:LISTED_FILES] for line in _file_lines(each)]
    if (more := len(report.files) - LISTED_FILES) > 0:
        lines.append(_("Further files read: {count}").format(count=more))
    lines += [
        _("Skipped {file}: {reason}").format(file=name, reason=reason)
        for name, reason in report.skipped_files.items()
    ]
    lines += [_("Document of the campaign: {file}").format(file=name) for name in report.documents]
    lines += [_("Warning: {text}").format(text=text) for text in report.warnings]
    mark = _("Error: {text}") if report.outcome == "refused" else _("Left out: {text}")
    lines += [mark.format(text=text) for text in fault_lines(report.bad_rows)]
    if report.unlisted_count:
        lines.append(_("Further faults, not listed: {count}").format(count=report.unlisted_count))
    lines += [_("Error: {text}").format(text=text) for text in fault_lines(report.errors)]
    if report.differences:
        against = _("Against dataset {dataset}:").format(dataset=report.base)
        lines.append(f"{against} {Differences.from_json(report.differences)}")
    if report.effect:
        effect = Effect.from_json(report.effect)
        lines += effect.warning_lines()
        heading = _("Published:") if effect.is_done else _("If it is published:")
        lines += [heading, *(f"  {each}" for each in effect.lines())]
    return "\n".join([*lines, summary(report)])


def summary(report: Report) -> str:
    if report.outcome == "refused":
        text = _("Refused. Nothing was changed.")
        if report.count and not report.errors:
            text += " " + _("Bad rows: {bad}. --skip-bad-rows loads the other {count}.")
    else:
        text = {
            "checked": _("Checked only. Records that would be added: {count}."),
            "added": _(
                "Added dataset {dataset} to campaign {campaign} ({status}). Records: {count}."
            ),
            "unchanged": _(
                "Nothing was added: these files are already dataset {dataset} ({status})."
            ),
        }[report.outcome]
        if report.base and report.outcome == "checked":
            text = _("Checked only. The new version would have {count} records.")
        elif report.base and report.outcome == "added":
            text = _(
                "Added dataset {dataset}, a new version of {base} ({status}). Records: {count}."
            )
        elif report.base and report.outcome == "unchanged":
            text = _("Nothing was added: dataset {dataset} already has all this ({status}).")
        if report.bad_row_count:
            text += " " + _("Bad rows left out: {bad}.")
    return text.format(
        count=report.count,
        bad=report.bad_row_count,
        dataset=report.dataset,
        base=report.base,
        campaign=report.campaign,
        status=_(report.status) if report.status else "",
    )


def some(names: Sequence[object]) -> str:
    more = ", …" if len(names) > MAX_NAMES_IN_A_WARNING else ""
    return ", ".join(map(str, names[:MAX_NAMES_IN_A_WARNING])) + more


def _file_lines(file: FileReport) -> Iterator[str]:
    facts = [file.format, *(f"{name} {value}" for name, value in file.details.items()), file.crs]
    yield f"{file.name}: {', '.join(filter(None, facts))}"
    if file.columns:
        pairs = (f"{field}={heading}" for field, heading in file.columns.items())
        yield "  " + _("Columns used: {columns}").format(columns=", ".join(pairs))
    if file.unused:
        names = (f"{name} ({why})" if why else name for name, why in file.unused.items())
        yield "  " + _("Unused columns: {columns}").format(columns=", ".join(names))


def fault_lines(problems: Iterable[Problem]) -> Iterator[str]:
    """In the order of the files. A fault that repeats ends as a list of line numbers."""
    alike: dict[tuple[str, str, str], list[Problem]] = {}
    for each in problems:
        alike.setdefault((each.file, each.field, each.message), []).append(each)
    examples = [each for group in alike.values() for each in group[:EXAMPLES_OF_A_FAULT]]
    yield from map(str, sorted(examples, key=lambda each: (each.file, each.line or 0)))
    for (file, field, message), group in alike.items():
        if lines := [each.line for each in group[EXAMPLES_OF_A_FAULT:] if each.line]:
            also = _("The same on lines {lines}.").format(lines=_ranges(lines))
            yield str(Problem(message, also, file, field=field))


def _ranges(lines: list[int]) -> str:
    runs = groupby(enumerate(sorted(set(lines))), key=lambda pair: pair[1] - pair[0])
    spans = ([line for _index, line in run] for _gap, run in runs)
    return ", ".join(f"{span[0]}-{span[-1]}" if len(span) > 1 else str(span[0]) for span in spans)
