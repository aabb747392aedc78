"""Stochastic programs."""

import math
from random import Random

from generators.mps import Column, Files, Row, smps_files


def server_location(name: str, rng: Random, servers: int, clients: int, scenarios: int) -> Files:
    """Open servers, then assign each client who turns up; load beyond a server's capacity is dear."""
    overflow_cost = 1000
    demands = [[rng.randint(0, 25) for _ in range(servers)] for _ in range(clients)]
    capacity = math.ceil(1.5 * sum(max(own) for own in demands) / servers)
    rows = [Row("open", "L", servers), *(Row(f"s{j}", "L", 0) for j in range(servers)),
            *(Row(f"c{i}", "E", 1) for i in range(clients))]
    columns = [Column(f"x{j}", rng.randint(40, 80), {"open": 1, f"s{j}": -capacity}) for j in range(servers)]
    columns += [Column(f"y{i}_{j}", -demands[i][j], {f"s{j}": demands[i][j], f"c{i}": 1})
                for i in range(clients) for j in range(servers)]
    columns += [Column(f"over{j}", overflow_cost, {f"s{j}": -1}, upper=None) for j in range(servers)]
    changes = [{f"c{i}": rng.randint(0, 1) for i in range(clients)} for _ in range(scenarios)]
    return smps_files(name, rows, columns, ("y0_0", "s0"), changes)


def network_design(name: str, rng: Random, nodes: int, arcs: int, commodities: int, scenarios: int) -> Files:
    """Build arcs, then route each commodity; demand that is not routed is dear."""
    shortfall_cost = 300
    pairs = [(u, v) for u in range(nodes) for v in range(nodes) if u != v]
    links = rng.sample(pairs, min(arcs, len(pairs)))
    trips = [rng.choice(pairs) for _ in range(commodities)]
    demands = [rng.randint(5, 25) for _ in trips]
    rows = [Row("count", "L", len(links)), *(Row(f"a{a}", "L", 0) for a in range(len(links)))]
    columns = [Column(f"x{a}", rng.randint(200, 800), {"count": 1, f"a{a}": -rng.randint(40, 120)})
               for a in range(len(links))]
    unit_costs = [rng.randint(5, 20) for _ in links]
    for k, (source, sink) in enumerate(trips):
        rows += [Row(f"n{k}_{v}", "E", demands[k] * (v == source)) for v in range(nodes) if v != sink]
        for a, (tail, head) in enumerate(links):
            ends = {f"n{k}_{v}": sign for v, sign in ((tail, 1), (head, -1)) if v != sink}
            columns.append(Column(f"y{k}_{a}", unit_costs[a], {f"a{a}": 1, **ends}, upper=None))
        columns.append(Column(f"short{k}", shortfall_cost, {f"n{k}_{source}": 1}, upper=None))
    changes = [{f"n{k}_{source}": rng.randint(demands[k] // 2, 3 * demands[k] // 2)
                for k, (source, _) in enumerate(trips)} for _ in range(scenarios)]
    return smps_files(name, rows, columns, ("y0_0", "a0"), changes)


def unit_commitment(name: str, rng: Random, units: int, hours: int, scenarios: int) -> Files:
    """Commit units hour by hour, then dispatch them within their ramps; load that is shed is dear."""
    shed_cost, spill_cost = 500, 50
    sizes = [rng.randint(50, 300) for _ in range(units)]
    loads = [round(sum(sizes) * (0.55 - 0.2 * math.cos(2 * math.pi * t / hours))) for t in range(hours)]
    starts, limits, commitments, outputs = [], [], [], []
    for g, size in enumerate(sizes):
        idle_cost, start_cost, fuel_cost = size * rng.randint(2, 6), size * rng.randint(5, 20), rng.randint(10, 40)
        for t in range(hours):
            now, later = f"{g}_{t}", f"{g}_{(t + 1) % hours}"
            starts.append(Row(f"s{now}", "L", 0))
            limits += [Row(f"hi{now}", "L", 0), Row(f"lo{now}", "G", 0), Row(f"r{now}", "L", size // 2)]
            commitments += [Column(f"on{now}", idle_cost,
                                   {f"s{later}": -1, f"s{now}": 1, f"hi{now}": -size, f"lo{now}": -size // 3}),
                            Column(f"up{now}", start_cost, {f"s{now}": -1})]
            outputs.append(Column(f"p{now}", fuel_cost,
                                  {f"d{t}": 1, f"hi{now}": 1, f"lo{now}": 1, f"r{later}": -1, f"r{now}": 1}, None))
    for t in range(hours):
        outputs += [Column(f"shed{t}", shed_cost, {f"d{t}": 1}, None),
                    Column(f"spill{t}", spill_cost, {f"d{t}": -1}, None)]
    changes = []
    for _ in range(scenarios):
        level = rng.uniform(0.85, 1.15)
        changes.append({f"d{t}": round(load * level * rng.uniform(0.95, 1.05)) for t, load in enumerate(loads)})
    rows = starts + limits + [Row(f"d{t}", "E", load) for t, load in enumerate(loads)]
    return smps_files(name, rows, commitments + outputs, ("p0_0", "hi0_0"), changes)
