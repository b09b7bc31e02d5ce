"""Sizes past which input is refused before memory is spent on it. The reference and networks.md state them."""

from .errors import ScenarioError

MAX_TRUCKS = 5_000_000
MAX_PLATOON = 1000
MAX_SCENARIO_BYTES = 2**20
MAX_FILE_BYTES = 500 * 2**20
MAX_UNPACKED_BYTES = 1000 * 2**20
MAX_CELLS = 100_000_000
MAX_EMPTY_CELLS = 10_000_000
PICK_FEWER = "Pick a period with arrivals.start and arrivals.end, or rows with arrivals.where."

# A network
MAX_HUBS = 100_000
MAX_ROADS = 300_000
MAX_TABLE_HUBS = 2000
MAX_ROAD_KM = 40_000
MAX_FLOWS = 5_000_000
MAX_SEARCHED = 100_000_000
"""Destinations times hubs, which is the work of finding the shortest routes."""
MAX_STEPS = 20_000_000
"""The roads of all routes. Shortest routes to one destination count a shared road once."""
MAX_LEGS = 5_000_000
KEEP_A_PART = "Keep only the part of the network that the trucks use."


def check_size(count: float, most: int, things: str, cause: str, remedy: str) -> None:
    """Refuse more than `most` of the things."""
    if count > most:
        raise ScenarioError(f"{cause}: {count:,.0f} {things} are past the limit of {most:,}. {remedy}")


def check_trucks(trucks: float, cause: str, remedy: str) -> None:
    """Refuse a run of more than `MAX_TRUCKS`."""
    if trucks > MAX_TRUCKS:
        raise ScenarioError(f"{cause}: {trucks:,.0f} trucks are past the limit of {MAX_TRUCKS:,} in one run. {remedy}")


def check_unpacked(size: int, name: str) -> None:
    """Refuse a workbook or a Parquet file that unpacks to more than `MAX_UNPACKED_BYTES`."""
    if size > MAX_UNPACKED_BYTES:
        raise ScenarioError(
            f"{name} unpacks to more than the limit of {MAX_UNPACKED_BYTES / 2**20:,.0f} MB. Split or trim it."
        )


def check_cells(rows: int, columns: int, name: str) -> None:
    """Refuse a table of more than `MAX_CELLS`."""
    if rows * columns > MAX_CELLS:
        raise ScenarioError(
            f"{name}: {rows:,} rows by {columns:,} columns are past the limit of {MAX_CELLS:,} cells. "
            "Delete the rows and columns that are not needed."
        )
