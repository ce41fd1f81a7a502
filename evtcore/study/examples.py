"""The example records. data/README.md gives their sources and terms."""

from evtcore.locations import APP_FOLDER

EXAMPLES = {
    "Zambezi at Katima Mulilo, annual maximum level": "zambezi.csv",
    "Zimbabwe, annual rainfall": "zimbabwe.csv",
    "Nile at Aswan, annual volume": "nile.csv",
    "Eagle Creek, Arizona, daily flow": "eagle_creek.csv",
    "Simulated river, daily flow": "simulated_river.csv",
    "Simulated capped reservoir, daily level": "simulated_reservoir.csv",
}
EXAMPLE_REGION = "simulated_rivers.csv"


def example_file(name: str) -> tuple[bytes, str]:
    """The file's bytes and its name."""
    return (APP_FOLDER / "data" / name).read_bytes(), name
