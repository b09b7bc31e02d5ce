"""Imports run one way, those inside functions too."""

import grimp
import networkx as nx

PACKAGES = ("platoonhub.agents", "platoonhub.scenarios", "platoonhub.sim")


def test_no_modules_import_each_other_in_a_circle():
    imports = grimp.build_graph(*PACKAGES, cache_dir=None)
    graph = nx.DiGraph({module: imports.find_modules_directly_imported_by(module) for module in imports.modules})
    graph.remove_edge("platoonhub.sim.display", "platoonhub.sim.report.notebook")  # The one hook, for notebooks.
    assert len(graph) > 100
    assert [sorted(circle) for circle in nx.strongly_connected_components(graph) if len(circle) > 1] == []
