"""Each family draws the lines of an instance's files, by ending. Every instance has an optimum."""

from collections.abc import Callable
from dataclasses import dataclass

from generators import games, recourse
from generators.mps import Files


@dataclass
class Family:
    summary: str
    draw: Callable[..., Files]
    sizes: dict[str, int]


FAMILIES = {
    "knapsack-interdiction": Family("one knapsack on each level, zero-sum", games.knapsack_interdiction,
                                    {"items": 30}),
    "bilevel": Family("general integer variables on both levels", games.bilevel,
                      {"leader-columns": 5, "follower-columns": 5, "rows": 5}),
    "flow-interdiction": Family("maximum-flow interdiction on a grid", games.flow_interdiction,
                                {"side": 7, "budget": 5}),
    "path-interdiction": Family("shortest-path interdiction on a grid", games.path_interdiction,
                                {"side": 7, "budget": 5}),
    "covering-game": Family("a follower that covers items with the sets that are left", games.covering_game,
                            {"sets": 40, "items": 30, "budget": 4}),
    "facility-game": Family("facility location with clients' preferences", games.facility_game,
                            {"sites": 15, "clients": 30}),
    "server-location": Family("stochastic server location, as SMPS", recourse.server_location,
                              {"servers": 5, "clients": 25, "scenarios": 50}),
    "network-design": Family("stochastic multicommodity network design, as SMPS", recourse.network_design,
                             {"nodes": 10, "arcs": 40, "commodities": 10, "scenarios": 30}),
    "unit-commitment": Family("stochastic unit commitment, as SMPS", recourse.unit_commitment,
                              {"units": 5, "hours": 12, "scenarios": 30}),
}
