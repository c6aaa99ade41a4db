"""Where the benchmarks' public data comes from: python -m benchmarks.public_data

None of it is in this repository. A benchmark's `--fetch` downloads what its folder lacks.
"""

import hashlib
import sys
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath

import httpx

HOST = "https://raw.githubusercontent.com"
PATIENCE_SECONDS = 60


@dataclass(frozen=True)
class DataSet:
    """Files of one commit of a GitHub repository."""

    about: str
    repository: str
    commit: str
    files: Mapping[str, str]  # by path, how the SHA-256 of the file that was measured begins
    best_known: Mapping[str, float] = field(default_factory=dict)  # by instance

    def __str__(self) -> str:
        return f"{self.about} From github.com/{self.repository}, commit {self.commit[:8]}."


SDVRP = DataSet(
    "Split-delivery instances of the 12th DIMACS challenge (Chen, Golden and Wasil 2007; Belenguer, Martinez "
    "and Mota 2000; Archetti, Speranza and Savelsbergh 2008), MIT. The best known is the least of the seven "
    "2022 finalists' results, in that repository's README.",
    "HUST-Smart/Alkaid-SDVRP",
    "246eef62ea43043aa48ae5e20a51a477b914b37d",
    {
        "data/SET-1/SD8.txt": "ee70f3567aed",
        "data/SET-2/S51D2.sd": "65efb444c4c1",
        "data/SET-2/S51D4.sd": "e58c52b285dc",
        "data/SET-2/S76D3.sd": "57100d89b540",
        "data/SET-2/S101D5.sd": "8d0acf9c11f7",
        "data/SET-3/p01_1090.cri": "d7d0b339c989",
    },
    {"SD8": 506828, "S51D2": 703, "S51D4": 1551, "S76D3": 1418, "S101D5": 2758, "p01_1090": 1480},
)
CVRP = DataSet(
    "X instances (Uchoa et al. 2017) with their best known solutions, MIT.",
    "PyVRP/Instances",
    "1445e12e99fc8c252994e45c902ed61db645fa58",
    {
        "CVRP/X-n101-k25.vrp": "38ba943084fc",
        "CVRP/X-n101-k25.sol": "fe64a62947aa",
        "CVRP/X-n110-k13.vrp": "d449de04a65d",
        "CVRP/X-n110-k13.sol": "a85e4900e81b",
        "CVRP/X-n148-k46.vrp": "024dff24b80c",
        "CVRP/X-n148-k46.sol": "384538b03d46",
        "CVRP/X-n200-k36.vrp": "c9524bedaf4b",
        "CVRP/X-n200-k36.sol": "3f8afac8b869",
        "CVRP/X-n1001-k43.vrp": "97c950e592d8",
        "CVRP/X-n1001-k43.sol": "21ee38abc7e1",
    },
)
IRP = DataSet(
    "Inventory-routing instances of the 12th DIMACS challenge (Archetti, Bertazzi, Laporte and Speranza "
    "2007; Archetti, Bertazzi, Hertz and Speranza 2012), MIT. The best known is that of the 2022 finalists "
    "(github.com/rafaelmartinelli/InventoryRoutingProblems.jl), or a lower one of 2025 "
    "(github.com/vidalt/HGS-IRP).",
    "sbeyer/plaisir",
    "7d43ce2a",
    {
        "instances/S_abs1n30_2_L6.dat": "61c8ac50d324",
        "instances/S_abs2n30_4_L6.dat": "b10c430c2f2d",
        "instances/S_abs3n50_3_L6.dat": "3c29e93309fe",
        "instances/S_abs4n50_5_L6.dat": "5a0d80ee4961",
        "instances/L_abs1n100_3_L.dat": "f81d894314ed",
        "instances/L_abs2n100_5_L.dat": "1873c76cbe37",
    },
    {
        "S_abs1n30_2_L6": 8823.88,
        "S_abs2n30_4_L6": 10334.03,
        "S_abs3n50_3_L6": 11808.6,
        "S_abs4n50_5_L6": 16794.67,
        "L_abs1n100_3_L": 16256.9,
        "L_abs2n100_5_L": 17143.0,
    },
)
SALES = DataSet(
    "Ten months of four fuels' daily sales, said to be a filling station's in Hettipola. It has no licence.",
    "sithilxheartz/fuel-sales-predictor",
    "d98397b0f93ea44ce1da0ea87b79d1e2ab728f5d",
    {"data/sales_data.csv": "697f4f93bafb"},
)
HAVANA = (
    "Havana's streets (© OpenStreetMap contributors, ODbL) were rebuilt from the map tiles in "
    "github.com/alexeirojas87/apagones-habana, and its 109 places are the fuel stations in "
    "github.com/lcadevelop/CUPET-Servicentros. The rebuilt map and its tables are published nowhere, so they "
    "cannot be fetched."
)


def fetch(data: DataSet, folder: Path, host: str = HOST) -> None:
    """Download the files that the folder lacks. Exits, saying why, if one is not to be had as measured."""
    folder.mkdir(parents=True, exist_ok=True)
    print(data, file=sys.stderr)
    paths = {path: folder / PurePosixPath(path).name for path in data.files}
    for path, kept in paths.items():
        if kept.exists():
            continue
        url = f"{host}/{data.repository}/{data.commit}/{path}"
        try:
            content = httpx.get(url, timeout=PATIENCE_SECONDS).raise_for_status().content
        except httpx.HTTPError as error:
            cause = str(error).partition("\n")[0] or type(error).__name__
            sys.exit(f"Cannot fetch {url}: {cause}. Try again, or save that file as {kept}.")
        if not hashlib.sha256(content).hexdigest().startswith(data.files[path]):
            sys.exit(f"{url} is not the file that was measured. To use it all the same, save it as {kept}.")
        part = kept.with_suffix(".part")  # so that an interrupted write is fetched again
        part.write_bytes(content)
        part.replace(kept)

    records = folder / "best_known.csv"
    if data.best_known and not records.exists():
        rows = (f"{kept.stem},{kept.name},{data.best_known[kept.stem]}\n" for kept in paths.values())
        records.write_text("instance,file,best_known\n" + "".join(rows), encoding="utf-8")


def main() -> None:
    commands = {
        "routing --sdvrp FOLDER --fetch": SDVRP,
        "routing --cvrp FOLDER --fetch": CVRP,
        "irp FOLDER --fetch": IRP,
        "daily_use FOLDER --fetch": SALES,
        "streets FOLDER": HAVANA,
    }
    for command, source in commands.items():
        print(f"python -m benchmarks.{command}\n    {source}")


if __name__ == "__main__":
    main()
