#include "model/network.h"

namespace twostage {
namespace {

/// Gives each row a sign under which the two entries of a column are opposite, by a search through the
/// columns.
std::optional<std::vector<double>> row_signs(std::span<const Row> rows,
                                             std::span<const SparseVector> columns) {
  std::vector<double> signs(rows.size());
  std::vector<int> waiting;
  for (int first = 0; first < std::ssize(rows); ++first) {
    if (signs[first] != 0) continue;
    signs[first] = 1;
    for (waiting = {first}; !waiting.empty();) {
      const int i = waiting.back();
      waiting.pop_back();
      for (const auto& [j, value] : rows[i].entries) {
        const Entry other = columns[j].front().index == i ? columns[j].back() : columns[j].front();
        if (other.index == i) continue;
        const double wanted = value * other.value > 0 ? -signs[i] : signs[i];
        if (signs[other.index] == -wanted) return std::nullopt;
        if (signs[other.index] == 0) waiting.push_back(other.index);
        signs[other.index] = wanted;
      }
    }
  }
  return signs;
}

}  // namespace

std::optional<Network> as_network(std::span<const Row> rows, int columns) {
  std::vector<SparseVector> entries(columns);
  for (int i = 0; i < std::ssize(rows); ++i) {
    for (const auto& [j, value] : rows[i].entries) {
      if (std::abs(value) != std::abs(rows[i].entries[0].value) || entries[j].size() == 2)
        return std::nullopt;
      entries[j].push_back({i, value});
    }
  }
  const auto signs = row_signs(rows, entries);
  if (!signs) return std::nullopt;
  Network network{1 + static_cast<int>(rows.size()), std::vector<Network::Arc>(columns)};
  for (int i = 0; i < std::ssize(rows); ++i) {
    const double scale = (*signs)[i] * (rows[i].entries.empty() ? 1 : std::abs(rows[i].entries[0].value));
    for (const auto& [j, value] : rows[i].entries)
      (value * scale > 0 ? network.arcs[j].tail : network.arcs[j].head) = i + 1;
    const double from = rows[i].lower / scale;
    const double to = rows[i].upper / scale;
    network.supplies.push_back({std::min(from, to), std::max(from, to)});
    network.factors.push_back(1 / scale);
  }
  return network;
}

}  // namespace twostage
