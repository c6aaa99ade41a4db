"""How much a file may hold. Each limit keeps a refusal within a few seconds and 300 MB."""

from storage.road_tables import MOST_PLACES

MOST_BYTES = 20 * 2**20
MOST_UNPACKED_BYTES = 5 * MOST_BYTES
MOST_MAP_BYTES = 2 * MOST_BYTES  # of a KMZ once unpacked, which is held as text
MOST_CELLS = 5_000_000  # in a file: enough for the largest square of distances
MOST_LIST_CELLS = 1_000_000  # in one list, other than of distances
MOST_TEXTS = 150_000  # different ones in an xlsx, all of which are loaded before its first cell
MOST_ELEMENTS = 1_000_000  # of XML in a workbook, besides those of its filled cells
MOST_MAP_ELEMENTS = 500_000  # of XML or JSON in a map file

MOST_STATIONS = MOST_TRUCKS = 10_000
MOST_PAIRS = 250_000
SPARE_ROWS = 500  # for the totals, notes and repeated headers that a full list may have besides
MOST_ROWS = MOST_STATIONS + SPARE_ROWS
MOST_SQUARE_ROWS = 2 * MOST_PLACES
