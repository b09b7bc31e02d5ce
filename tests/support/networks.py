"""Small networks, and where the Swedish ones are."""

from itertools import pairwise

from .running import file_settings

LINE = "from,to,km\nAarhus,Bonn,100\nBonn,Celle,60\nCelle,Delft,40\n"


def flows(*pairs):
    return {"flows.csv": "origin,destination,weight\n" + "".join(f"{pair.replace(' ', ',')},1\n" for pair in pairs)}


def tntp(links, header="Length (km) Time (min)", first_through=1, end=" ;"):
    rows = "".join(f"\t{a}\t{b} 900 {length}\t{time} 0.15 4{end}\n" for a, b, length, time in links)
    tags = f"<NUMBER OF LINKS> {len(links)}\n<FIRST THRU NODE> {first_through}\n<ORIGINAL HEADER>~ {header}\n"
    return f"{tags}<END OF METADATA>\n\n~ init_node term_node capacity length free_flow_time b power ;\n{rows}"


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


def published(reference, name):
    """The data set 'anaheim' or 'chicago', as it was published."""
    folder = reference / "network"
    if name == "anaheim":
        files = {"network.roads": folder / "anaheim/Anaheim_net.tntp"}
        return files | {"arrivals.file": folder / "anaheim/Anaheim_trips.tntp", "arrivals.kind": "flows"}
    files = {"network.roads": folder / "chicago_sketch/link.csv", "network.length_unit": "mi"}
    return files | {"arrivals.file": folder / "chicago_sketch/demand.csv", "arrivals.kind": "flows"}


def cut(roads, pieces):
    """Roads (from, to, km) as a file, each in `pieces(road)`: the shares of its length, between new nodes."""
    lines = ["from,to,km"]
    for start, end, km in roads:
        shares = pieces((start, end, km))
        nodes = [start, *(f"{start}-{end}-{number}" for number in range(1, len(shares))), end]
        lines += [
            f"{a},{b},{km * share / sum(shares)!r}" for (a, b), share in zip(pairwise(nodes), shares, strict=True)
        ]
    return "\n".join(lines)
