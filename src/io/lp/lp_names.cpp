#include "io/lp/lp_names.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "io/text/nearest_name.h"
#include "io/text/words.h"
#include "util/error.h"
#include "util/log.h"

namespace twostage {
namespace {

/// A file from a tool may hold thousands of doubtful names, and the first few tell the story.
constexpr int kMostDoubts = 5;

bool spells_number(std::string_view word) {
  return !std::isnan(parse_number(word));
}

bool is_function_of_columns(std::string_view name, const Names& columns) {
  const std::size_t open = name.find('(');
  if (open == std::string_view::npos || !name.ends_with(')')) return false;
  const auto arguments =
      split_outside_brackets(name.substr(open + 1, name.size() - open - 2), {",", "+", "-"});
  return is_one_of(name.substr(0, open), {"", "abs", "min", "max", "sqrt", "log", "exp", "sum"}) &&
         columns.contains(arguments.front());
}

bool looks_like_arithmetic(std::string_view name, const Names& columns) {
  if (open_brackets(name) != 0 || name.ends_with("²") || name.ends_with("³")) return true;
  if (is_function_of_columns(name, columns)) return true;
  const auto parts = split_outside_brackets(name, {"+", "-", "/", "–", "—", "‐", "‑", "÷", "∗", ",", ";"});
  if (parts.size() == 1) return false;
  const auto operand = [&](std::string_view part) {
    return part.empty() || spells_number(part) || columns.contains(part);
  };
  const bool divided = split_outside_brackets(name, {"/"}).size() == 2 && spells_number(parts.back());
  return divided || parts.back().empty() || std::all_of(parts.begin(), parts.end(), operand);
}

void refuse_division(std::string_view name, const Names& columns, const std::string& path, long line) {
  const auto parts = split_outside_brackets(name, {"/"});
  if (parts.size() != 2 || !columns.contains(parts[0]) || !spells_number(parts[1])) return;
  throw InputError(path, line,
                   fmt::format("LP format has no division, and would take {} for a new column; write a "
                               "coefficient before {} instead",
                               in_quotes(name), in_quotes(parts[0])));
}

bool is_plain_name(std::string_view name) {
  return std::all_of(name.begin(), name.end(),
                     [](unsigned char letter) { return std::isalnum(letter) != 0 || letter == '_'; });
}

}  // namespace

void check_lp_names(const Names& columns, const std::vector<LpMention>& mentions, const std::string& path) {
  int doubts = 0;
  for (int j = 0; j < columns.size(); ++j) {
    const std::string& name = columns[j];
    const long line = mentions[j].line;
    if (!is_plain_name(name) && looks_like_arithmetic(name, columns)) {
      refuse_division(name, columns, path, line);
      ++doubts;
      if (doubts > kMostDoubts) continue;
      log::warn("{}:{}: {} is read as the name of one column", path, line, in_quotes(name));
    } else if (!mentions[j].used && name != "ONE_VAR_CONSTANT") {  // Pyomo's
      ++doubts;
      if (doubts > kMostDoubts) continue;
      log::warn("{}:{}: {} is declared, but occurs in neither the objective nor a row{}", path, line,
                in_quotes(name), NearestName(name).among(columns).hint());
    }
  }
  if (doubts > kMostDoubts) log::warn("{}: {} more names are in such doubt", path, doubts - kMostDoubts);
}

}  // namespace twostage
