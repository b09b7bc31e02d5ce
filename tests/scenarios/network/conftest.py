import numpy as np
import pytest

from platoonhub.scenarios import load_scenario
from platoonhub.scenarios.roles import sort_files
from platoonhub.scenarios.traffic.prepare import prepare_arrivals


class Read:
    """The flows of some files, each of which is taken for what it shows itself to be."""

    def __init__(self, settings):
        self.settings = settings
        self.process = prepare_arrivals(load_scenario("day", settings))
        self.network, self.reading = self.process.network, self.process.reading
        self.routes = self.process.routes.spell_out(self.process.codes)

    def by_ends(self, amount):
        sums = {(r[0].hub, r[-1].next_hub): sum(getattr(leg, amount) for leg in r) for r in self.routes}
        return {" ".join(ends): pytest.approx(total, abs=1e-4) for ends, total in sums.items()}

    @property
    def km(self):
        return self.by_ends("km")

    def following(self, words):
        """The same files, read with the settings of the choice that has these words."""
        (choice,) = (c for doubt in self.reading.doubts for c in doubt.choices if words in str(c))
        return Read(self.settings | choice.settings)

    def trucks(self):
        return self.process.draw(np.random.default_rng(1))[1]


@pytest.fixture
def read(tmp_path):
    def read_files(files, settings=None):
        for name, content in files.items():
            (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        keys = sort_files([str(tmp_path / name) for name in files], {}).keys
        return Read(keys | {"arrivals.kind": "flows"} | (settings or {}))

    return read_files
