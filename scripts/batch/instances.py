"""Finds instances in folders and lists."""

import collections
import glob
import re
import shlex
from dataclasses import dataclass
from pathlib import Path

from batch.files import UsageError, read_lines

ROLES = {".mps": "model", ".lp": "model", ".cor": "model", ".core": "model", ".aux": "aux", ".tim": "time",
         ".time": "time", ".sto": "stoch", ".stoch": "stoch", ".smps": "smps"}


@dataclass(frozen=True)
class Instance:
    name: str
    files: tuple[Path, ...]


def uncompressed(path: Path) -> Path:
    return path.with_suffix("") if path.suffix.lower() == ".gz" else path


def level_number(path: Path) -> str | None:
    """The 2 of game.2.aux, where the files of more than two decision makers lie beside a model named game."""
    parts = re.fullmatch(r"(.+)\.(\d+)\.aux", uncompressed(path).name, re.IGNORECASE)
    if not parts:
        return None
    endings = {uncompressed(other).name.removeprefix(parts[1]).lower()
               for other in path.parent.glob(glob.escape(parts[1]) + ".*")}
    has_model = any(ROLES.get(ending) == "model" for ending in endings)
    return parts[2] if has_model and {".2.aux", ".3.aux"} <= endings else None


def role(path: Path) -> str | None:
    level = level_number(path)
    return f"level {level}" if level else ROLES.get(uncompressed(path).suffix.lower())


def stem(path: Path) -> Path:
    plain = uncompressed(path).with_suffix("")
    return plain.with_suffix("") if level_number(path) else plain


def with_companions(path: Path) -> list[Path]:
    """`path` and one file of each other role that shares its stem."""
    if role(path) == "smps":
        return [path]
    beside = [other for other in sorted(path.parent.iterdir(), reverse=True) if stem(other) == stem(path)]
    by_role = {role(other): other for other in [*beside, path]}
    return [file for kind, file in by_role.items() if kind not in (None, "smps")]


def core_of(stoch: Path, cores: list[Path]) -> Path | None:
    """The stem of the core that a stoch file without one of its own belongs to: the only one in its folder, or else
    the longest that its name starts with."""
    beside = [core for core in cores if core.parent == stoch.parent]
    fitting = beside if len(beside) == 1 else [core for core in beside if stoch.name.startswith(core.name)]
    return max(fitting, key=lambda core: len(core.name)) if fitting else None


def share_cores(groups: dict[Path, dict[str | None, Path]]) -> None:
    """Public sets come as one core and time file, and a stoch file for each size."""
    cores = [name for name, group in groups.items() if "model" in group and group.keys() & {"time", "aux"}]
    shared = set()
    for name, group in groups.items():
        if "stoch" in group and "model" not in group and (core := core_of(name, cores)):
            groups[name] = groups[core] | group
            shared.add(core)
    for core in shared:
        if "stoch" not in groups[core] and "aux" not in groups[core]:
            del groups[core]


def in_folder(folder: Path) -> list[list[Path]]:
    files = [path for path in sorted(folder.rglob("*")) if role(path) and path.is_file()]
    listed = {path.parent / line.strip() for path in files if path.suffix == ".smps" for line in read_lines(path)}
    groups: dict[Path, dict[str | None, Path]] = collections.defaultdict(dict)
    for path in files:
        if path not in listed:
            groups[stem(path)].setdefault(role(path), path)
    share_cores(groups)
    return [[group["smps"]] if "smps" in group else list(group.values()) for group in groups.values()]


def in_list(path: Path) -> list[list[Path]]:
    """Each line names the files of one instance, from the list's folder or else the current one."""
    instances = []
    for number, line in enumerate(read_lines(path), 1):
        try:
            words = [line.strip()] if (path.parent / line.strip()).is_file() else shlex.split(line, comments=True)
        except ValueError as error:
            raise UsageError(f"{path}:{number}: {error}") from error
        files = [path.parent / word if (path.parent / word).exists() else Path(word) for word in words]
        if missing := [file for file in files if not file.is_file()]:
            raise UsageError(f"{path}:{number}: there is no file {missing[0]}")
        if files:
            instances.append(with_companions(files[0]) if len(files) == 1 else files)
    return instances


def find_instances(paths: list[Path]) -> list[Instance]:
    """An instance goes by its stem, or by its whole path where two share a stem."""
    groups: list[list[Path]] = []
    for path in paths:
        if not path.exists():
            raise UsageError(f"{path}: there is no such file or folder")
        groups += in_folder(path) if path.is_dir() else [with_companions(path)] if role(path) else in_list(path)
    unique = dict.fromkeys(tuple(sorted(file.absolute() for file in group)) for group in groups)
    if not unique:
        raise UsageError("no instance was found")

    def own_stem(files: tuple[Path, ...]) -> Path:
        """A model may serve several instances, whereas a stoch or AUX file makes one."""
        return stem(min(files, key=lambda file: (role(file) != "stoch", role(file) != "aux")))

    counts = collections.Counter(own_stem(files).name for files in unique)
    return [Instance(own_stem(files).name if counts[own_stem(files).name] == 1 else str(own_stem(files)), files)
            for files in unique]
