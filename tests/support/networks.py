"""Small networks, and where the Swedish ones are."""

from .running import file_settings

LINE = "from,to,km\nAarhus,Bonn,100\nBonn,Celle,60\nCelle,Delft,40\n"


def network_settings(folder, traffic, roads=LINE, hubs=None, kind="log", **arrivals):
    """Save a network's files, and return the settings that read them."""
    settings = file_settings(folder, traffic, kind, "trips.csv", **arrivals)
    for name, content in (("roads", roads), ("hubs", hubs)):
        if content:
            settings[f"network.{name}"] = folder / f"{name}.csv"
            settings[f"network.{name}"].write_text(content, "utf-8")
    return settings


def sweden(reference, name):
    """The data set 'trips' or 'flows'."""
    folder = reference / f"network/sweden_{name}"
    return {
        "network.roads": folder / "roads.csv",
        "network.hubs": folder / "hubs.csv",
        "arrivals.kind": "log" if name == "trips" else "flows",
        "arrivals.file": folder / f"{name}.csv",
    }
