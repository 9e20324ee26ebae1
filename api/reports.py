"""An import's report as JSON, the same for an upload and for the command line."""

from decimal import Decimal
from typing import Any

from domain.kernel.errors import NeedsReason
from domain.kernel.local_time import local
from domain.kernel.messages import Locale
from infra.commands.import_report import Report
from projections.invoicing.moved import NetOrCode


def report_as_json(report: Report, locale: Locale) -> dict[str, Any]:
    warnings = report.remarks.warnings
    return {
        "file": {"name": report.file.name, "sha256": report.file.sha256},
        "files": [{"name": file.name, "sha256": file.sha256} for file in report.files or [report.file]],
        "dryRun": report.dry_run,
        "newEvents": report.new_events,
        "understood": list(map(locale.say, report.remarks.understood)),
        "warnings": list(map(locale.say, warnings)),
        "needsReason": any(isinstance(each, NeedsReason) for each in warnings),
        "doubts": [locale.say(each.difference if isinstance(each, NeedsReason) else each) for each in warnings],
        "points": [
            {
                "point": point.point,
                "from": point.first_day.isoformat(),
                "to": point.last_day.isoformat(),
                "newEvents": point.new_events,
                "channels": list(map(str, point.channels)),
                "kwh": _text(point.kwh),
                "peakKw": _text(point.peak_kw),
                "peakAt": local(point.peak_at).isoformat() if point.peak_at else None,
                "missing": point.missing,
                "gaps": {str(channel): count for channel, count in point.gaps.items()},
                "estimated": point.estimated,
                "summaries": list(map(locale.say, point.summaries)),
            }
            for point in report.points
        ],
        "movedBills": [
            {
                "point": moved.point,
                "from": moved.period.first.isoformat(),
                "to": moved.period.last.isoformat(),
                "invoice": moved.invoice,
                "change": _text(moved.change),
                "before": _outcome(moved.before),
                "after": _outcome(moved.after),
            }
            for moved in report.moved_bills
        ],
    }


def _text(number: Decimal | None) -> str | None:
    return None if number is None else f"{number:f}"


def _outcome(outcome: NetOrCode) -> dict[str, str | None]:
    return {"net": None, "error": outcome} if isinstance(outcome, str) else {"net": _text(outcome), "error": None}
