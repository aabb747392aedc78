"""Bilevel problems."""

import math
from random import Random

from generators.mps import Column, Files, Row, aux_lines, game_files, mps_lines


def knapsack_interdiction(name: str, rng: Random, items: int) -> Files:
    """The leader takes items away, within a budget, from a follower who packs a knapsack."""
    profits, weights, prices = ([rng.randint(1, 100) for _ in range(items)] for _ in range(3))
    tightness = rng.uniform(0.1, 0.5)
    capacity = Row("capacity", "L", math.ceil(tightness * sum(weights)))
    columns = [Column(f"y{j}", -profits[j], {capacity.name: weights[j]}) for j in range(items)]
    aux = aux_lines(range(items, 2 * items), range(1, items + 2), [column.cost for column in columns])
    aux += [*(f"IC {price}" for price in prices), f"IB {math.ceil(tightness * sum(prices))}"]
    return {"mps": mps_lines(name, [capacity], columns), "aux": aux}


def bilevel(name: str, rng: Random, leader_columns: int, follower_columns: int, row_count: int) -> Files:
    """Both levels choose whole numbers from 0 to 10, and share the resources of the follower's rows."""
    names = [f"x{j}" for j in range(leader_columns)] + [f"y{j}" for j in range(follower_columns)]
    rows = [Row(f"r{i}", "L", rng.randint(5 * len(names), 15 * len(names))) for i in range(row_count)]
    columns = [Column(column, rng.randint(-50, 50), {row.name: rng.randint(0, 10) for row in rows}, upper=10)
               for column in names]
    costs = [rng.randint(-50, 50) for _ in range(follower_columns)]
    return {"mps": mps_lines(name, rows, columns),
            "aux": aux_lines(range(leader_columns, len(names)), range(row_count), costs)}


def grid_arcs(side: int) -> list[tuple[str, str]]:
    """From s, through a square grid whose arcs lead right, up and down, to t."""
    arcs = [("s", f"n{r}_0") for r in range(side)] + [(f"n{r}_{side - 1}", "t") for r in range(side)]
    return arcs + [(f"n{r}_{c}", f"n{r + down}_{c + right}") for r in range(side) for c in range(side)
                   for down, right in ((0, 1), (1, 0), (-1, 0)) if 0 <= r + down < side and c + right < side]


def flow_interdiction(name: str, rng: Random, side: int, budget: int) -> Files:
    """The leader cuts arcs inside a grid, so that the follower's maximum flow is least."""
    rows = [Row(f"n{r}_{c}", "E", 0) for r in range(side) for c in range(side)]
    cuts, flows = [], []
    for a, (tail, head) in enumerate(grid_arcs(side)):
        entries = {node: sign for node, sign in ((tail, 1), (head, -1)) if node not in ("s", "t")}
        if len(entries) == 2:
            capacity = rng.randint(10, 50)
            rows.append(Row(f"a{a}", "L", capacity))
            cuts.append(Column(f"x{a}", 0, {"budget": rng.randint(1, 2), f"a{a}": capacity}))
            entries[f"a{a}"] = 1
        flows.append(Column(f"y{a}", int(head == "t"), entries, upper=None))
    return game_files(name, ([Row("budget", "L", budget)], cuts), (rows, flows), [-flow.cost for flow in flows])


def path_interdiction(name: str, rng: Random, side: int, budget: int) -> Files:
    """The leader delays arcs of a grid, so that the follower's shortest path is longest."""
    rows = [Row("s", "E", 1), *(Row(f"n{r}_{c}", "E", 0) for r in range(side) for c in range(side))]
    delays, uses = [], []
    for a, (tail, head) in enumerate(grid_arcs(side)):
        entries = {node: sign for node, sign in ((tail, 1), (head, -1)) if node != "t"}
        length = rng.randint(1, 10)
        rows.append(Row(f"a{a}", "L", 1))
        delays.append(Column(f"x{a}", 0, {"budget": 1, f"a{a}": 1}))
        uses += [Column(f"y{a}", -length, {**entries, f"a{a}": 1}),
                 Column(f"z{a}", -length - rng.randint(1, 10), entries)]
    return game_files(name, ([Row("budget", "L", budget)], delays), (rows, uses), [-use.cost for use in uses])


def covering_game(name: str, rng: Random, sets: int, items: int, budget: int) -> Files:
    """The leader withdraws sets, so that the follower's cheapest cover is dearest. Spare sets always remain."""
    rows = [*(Row(f"i{i}", "G", 1) for i in range(items)), *(Row(f"w{j}", "L", 1) for j in range(sets))]
    bans = [Column(f"x{j}", 0, {"budget": 1, f"w{j}": 1}) for j in range(sets)]
    picks = [Column(f"y{j}", -rng.randint(10, 30),
                    {f"w{j}": 1, **{f"i{i}": 1 for i in rng.sample(range(items), math.ceil(items / 6))}})
             for j in range(sets)]
    picks += [Column(f"spare{i}", -40, {f"i{i}": 1}) for i in range(items)]
    return game_files(name, ([Row("budget", "L", budget)], bans), (rows, picks), [-pick.cost for pick in picks])


def facility_game(name: str, rng: Random, sites: int, clients: int) -> Files:
    """The leader opens sites and pays for service; each client goes to the open site that it likes best."""
    rows = [Row(f"c{i}", "E", 1) for i in range(clients)]
    rows += [Row(f"o{i}_{j}", "L", 0) for i in range(clients) for j in range(sites)]
    opens = [Column(f"x{j}", rng.randint(100, 300), {"some": 1, **{f"o{i}_{j}": -1 for i in range(clients)}})
             for j in range(sites)]
    visits = [Column(f"y{i}_{j}", rng.randint(1, 100), {f"c{i}": 1, f"o{i}_{j}": 1})
              for i in range(clients) for j in range(sites)]
    return game_files(name, ([Row("some", "G", 1)], opens), (rows, visits),
                      [visit.cost + rng.randint(0, 60) for visit in visits])
