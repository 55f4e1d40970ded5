"""Measures the site on a generated archive, and prints Markdown tables.

Each page is given as a ratio to Django's stock admin list of the same batches in the same run,
since a machine's speed drifts between runs. The chart needs the tests' tools and Chromium.
"""

import argparse
from pathlib import Path
from typing import Any

from benchmarks.scale.sites import archive

PARTS = ("pages", "chart", "export", "import", "member")
BULK = ("export", "import")
MOST_CHART_MS = 1000
MOST_BULK_MB = 400


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.scale", description=__doc__)
    parser.add_argument(
        "--batches", type=int, nargs="+", default=[10_000], help="multiples of 1,000"
    )
    parser.add_argument(
        "--postgresql", metavar="URL", help="also measure there; a superuser on a server to use"
    )
    parser.add_argument("--no-sqlite", action="store_true", help="measure on PostgreSQL only")
    parser.add_argument("--only", nargs="+", choices=PARTS, default=PARTS)
    parser.add_argument(
        "--beside", metavar="COMMIT", help="also time the export and import of this commit"
    )
    parser.add_argument(
        "--keep", type=Path, metavar="FOLDER", help="keep the archives there for the next run"
    )
    return parser.parse_args()


def measure(options: argparse.Namespace, batches: int, server_url: str) -> None:
    with archive(None, batches, server_url, options.keep) as kept:
        kept.step("upgrade")
        with kept.copy() as site:
            figures = {part: site.step(part) for part in PARTS if part in options.only}
    bulk_parts = [part for part in BULK if part in figures]
    others: dict[str, float] = {}
    if options.beside and bulk_parts:
        with (
            archive(options.beside, batches, server_url, options.keep) as kept,
            kept.copy() as site,
        ):
            for part in bulk_parts:
                others |= site.step(part)

    print(f"\n## {'PostgreSQL' if server_url else 'SQLite'}, {batches:,} batches")
    if "pages" in figures:
        print_pages(figures["pages"])
    if "member" in figures:
        print("\nFor a member of 50 confidential projects, from whom one more is hidden:")
        print_pages(figures["member"])
    if "chart" in figures:
        drawn = figures["chart"]["median_ms"]
        print(f"\nA page's first chart is drawn in {drawn:.0f} ms (aim: {MOST_CHART_MS}).")
    if bulk_parts:
        own = {work: value for part in bulk_parts for work, value in figures[part].items()}
        print_bulk(own, others, options.beside)


def print_pages(pages: dict[str, Any]) -> None:
    print("\n| Work | Median, ms | 95th percentile, ms | Ratio | Aim |\n|---|--:|--:|--:|--:|")
    for work, page in pages.items():
        times = f"{page['median_ms']:.0f} | {page['slow_ms']:.0f}"
        print(f"| {work} | {times} | {page['ratio']:.2f} | {page['aim'] or ''} |")


def print_bulk(own: dict[str, float], others: dict[str, float], commit: str | None) -> None:
    print("\n| Work | Measured | Aim |\n|---|--:|--:|")
    for work, value in own.items():
        if work.endswith("MB"):
            print(f"| {work} | {value:.0f} | {MOST_BULK_MB} |")
        elif work in others:
            aim = f"{others[work]:.1f} at {commit}, a ratio of {value / others[work]:.2f}"
            print(f"| {work} | {value:.1f} | {aim} |")
        else:
            print(f"| {work} | {value:.1f} | |")


def main() -> None:
    options = parse_arguments()
    server_urls = [] if options.no_sqlite else [""]
    if options.postgresql:
        server_urls.append(options.postgresql)
    for server_url in server_urls:
        for batches in options.batches:
            measure(options, batches, server_url)


if __name__ == "__main__":
    main()
