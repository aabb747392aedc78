"""A model with whole numbers as data, and its lines in fixed-format MPS, AUX and SMPS."""

from dataclasses import dataclass

Files = dict[str, list[str]]


@dataclass
class Row:
    name: str
    sense: str
    rhs: int


@dataclass
class Column:
    """Integer where it has an upper bound, and otherwise continuous."""
    name: str
    cost: int
    entries: dict[str, int]
    upper: int | None = 1


def card(first: str, second: str, value: int, kind: str = "") -> str:
    return f" {kind:<2} {first:<9} {second:<9} {value:>12}"


def mps_lines(name: str, rows: list[Row], columns: list[Column]) -> list[str]:
    lines = [f"NAME          {name}", "ROWS", " N  obj", *(f" {row.sense}  {row.name}" for row in rows), "COLUMNS"]

    def mark(word: str) -> None:
        lines.append(f"    MARKER    'MARKER'                 '{word}'")

    integer = False
    for column in columns:
        if integer != (column.upper is not None):
            integer = not integer
            mark("INTORG" if integer else "INTEND")
        lines.append(card(column.name, "obj", column.cost))
        lines += [card(column.name, row, value) for row, value in column.entries.items() if value]
    if integer:
        mark("INTEND")
    lines += ["RHS", *(card("RHS", row.name, row.rhs) for row in rows), "BOUNDS"]
    lines += [card("BND", column.name, column.upper, "UP") for column in columns if column.upper is not None]
    return [*lines, "ENDATA"]


def aux_lines(columns: range, rows: range, costs: list[int]) -> list[str]:
    return [f"N {len(columns)}", f"M {len(rows)}", *(f"LC {j}" for j in columns), *(f"LR {i}" for i in rows),
            *(f"LO {cost}" for cost in costs), "OS 1"]


def game_files(name: str, leader: tuple[list[Row], list[Column]], follower: tuple[list[Row], list[Column]],
               costs: list[int]) -> Files:
    """The follower minimises `costs`."""
    rows, columns = leader[0] + follower[0], leader[1] + follower[1]
    return {"mps": mps_lines(name, rows, columns),
            "aux": aux_lines(range(len(leader[1]), len(columns)), range(len(leader[0]), len(rows)), costs)}


def smps_files(name: str, rows: list[Row], columns: list[Column], second: tuple[str, str],
               scenarios: list[dict[str, int]]) -> Files:
    """`second` is the second stage's first column and row. The scenarios are equally likely right-hand sides."""
    time = [f"TIME          {name}", "PERIODS       IMPLICIT", f"    {columns[0].name:<9} {rows[0].name:<24} FIRST",
            f"    {second[0]:<9} {second[1]:<24} SECOND", "ENDATA"]
    stoch = [f"STOCH         {name}", "SCENARIOS     DISCRETE"]
    for k, sides in enumerate(scenarios):
        stoch.append(f" SC {f'w{k}':<9} ROOT      {1 / len(scenarios)!r:>12}   SECOND")
        stoch += [card("RHS", row, value) for row, value in sides.items()]
    return {"cor": mps_lines(name, rows, columns), "tim": time, "sto": [*stoch, "ENDATA"]}
