"""An import's report as JSON, the same for an upload and for the command line."""

from decimal import Decimal
from itertools import islice
from typing import Any

from domain.kernel.errors import NeedsReason
from domain.kernel.local_time import local
from domain.kernel.messages import Locale
from infra.commands.import_report import Report
from infra.files.tables.draft import counts
from infra.files.tables.remembering import as_json
from infra.files.tables.table import SAMPLED_ROWS, cell_at
from infra.files.tables.understanding import Understanding
from projections.invoicing.moved import NetOrCode

SHOWN_TABLES, SHOWN_ROWS, SHOWN_VALUES, LONGEST_SHOWN = 24, 6, 200, 200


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
        "isSure": not report.remarks.doubts,
        "layoutDoubts": list(map(locale.say, report.remarks.doubts)),
        "confirmed": bool(report.confirmed),
        "differences": [
            {
                "point": each.point,
                "label": locale.say(each.label),
                "before": each.before and locale.say(each.before),
                "after": each.after and locale.say(each.after),
                "isOffered": each.is_offered,
            }
            for each in report.differences
        ],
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


def tables_as_json(reader: Understanding[Any], locale: Locale) -> dict[str, Any]:
    """How a file was understood, with the first rows of each table, for whoever is to check or change that."""
    return {
        "sheets": reader.sheets,
        "tableCount": reader.table_count,
        "isRemembered": bool(reader.drafts)
        and len(reader.recalled) == len({each.signature for each in reader.to_keep}) > 0,
        "doubts": [
            {"kind": doubt.kind.value, "number": doubt.number, "text": locale.say(text)}
            for text, doubt in reader.remarks.doubts.items()
        ],
        "tables": [
            {
                "layout": as_json([draft.layout])[0],
                "rowCount": len(draft.every_row),
                "rows": [
                    {
                        "line": line,
                        "cells": [cell[:LONGEST_SHOWN] for cell in cells[: len(draft.columns)]],
                        "counts": counts(draft.columns, cells),
                    }
                    for line, cells in draft.every_row[:SHOWN_ROWS]
                ],
                "values": [
                    list(
                        islice(
                            dict.fromkeys(
                                filter(
                                    None,
                                    (
                                        cell_at(cells, index)[:LONGEST_SHOWN]
                                        for _, cells in draft.every_row[:SAMPLED_ROWS]
                                    ),
                                )
                            ),
                            SHOWN_VALUES,
                        )
                    )
                    for index in range(len(draft.columns))
                ],
            }
            for draft in reader.drafts[:SHOWN_TABLES]
        ],
    }


def _text(number: Decimal | None) -> str | None:
    return None if number is None else f"{number:f}"


def _outcome(outcome: NetOrCode) -> dict[str, str | None]:
    return {"net": None, "error": outcome} if isinstance(outcome, str) else {"net": _text(outcome), "error": None}
