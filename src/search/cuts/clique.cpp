#include "search/cuts/clique.h"

namespace twostage::cuts {
namespace {

/// Of the cliques that one row gives beside its largest.
constexpr int kMostSideCliques = 8;
constexpr double kLeastCliqueExcess = 0.02;

}  // namespace

ConflictGraph::ConflictGraph(const LpVertex& vertex) {
  for (int row = 0; row < vertex.model_rows; ++row) {
    for (const double sign : {1.0, -1.0}) read_row(vertex, row, sign);
  }
}

void ConflictGraph::read_row(const LpVertex& vertex, int row, double sign) {
  const double room = vertex.room(row, sign);
  if (room == kInfinity) return;
  const double most = room + slack(room, tolerance::kCutViolation);
  std::vector<Entry> literals;
  for (const auto& [column, value] : vertex.lp.row_entries(row)) {
    if (vertex.binary(column)) literals.push_back({2 * column + (sign * value < 0 ? 1 : 0), std::abs(value)});
  }
  const auto heavy = [&](const Entry& literal) { return 2 * literal.value > most; };
  if (literals.size() < 2 || std::none_of(literals.begin(), literals.end(), heavy)) return;
  std::ranges::stable_sort(literals, std::greater(), &Entry::value);
  // Each literal conflicts with a run of the heaviest ones.
  int side_cliques = 0;
  for (std::size_t k = 1; k < literals.size() && side_cliques <= kMostSideCliques; ++k) {
    if (k + 1 < literals.size() && literals[k].value + literals[k + 1].value > most) continue;
    std::vector<int> clique{literals[k].index};
    for (std::size_t h = 0; h < k && literals[h].value + literals[k].value > most; ++h) {
      clique.push_back(literals[h].index);
    }
    if (clique.size() < 2) return;
    cliques_of_.resize(2L * vertex.columns);
    for (const int literal : clique) cliques_of_[literal].push_back(static_cast<int>(cliques_.size()));
    cliques_.push_back(std::move(clique));
    ++side_cliques;
  }
}

void ConflictGraph::visit_neighbours(int literal, std::vector<int>* list) {
  stamps_[literal] = ++stamp_;
  for (const int clique : cliques_of_[literal]) {
    effort_ += std::ssize(cliques_[clique]);
    for (const int other : cliques_[clique]) {
      if (list != nullptr && stamps_[other] != stamp_) list->push_back(other);
      stamps_[other] = stamp_;
    }
  }
  stamps_[literal] = 0;
}

/// Empty unless the clique is violated. Literals at zero join last, and make the cut stronger.
std::vector<int> ConflictGraph::grow_clique(int seed, std::span<const double> values) {
  std::vector<int> clique{seed};
  std::vector<int> common;
  visit_neighbours(seed, &common);
  double weight = values[seed];
  while (true) {
    double reach = weight;
    for (const int literal : common) reach += values[literal];
    if (reach < 1 + kLeastCliqueExcess) return {};
    if (common.empty()) return clique;
    const int next = std::ranges::max(common, {}, [&](int literal) { return values[literal]; });
    clique.push_back(next);
    weight += values[next];
    visit_neighbours(next, nullptr);
    std::erase_if(common, [&](int literal) { return stamps_[literal] != stamp_; });
  }
}

void ConflictGraph::separate(const LpVertex& vertex, Candidates& candidates, const Stop& stop) {
  if (cliques_.size() < 2) return;
  stamps_.resize(cliques_of_.size());
  std::vector<double> values;
  for (int j = 0; j < vertex.columns; ++j)
    values.insert(values.end(), {vertex.value[j], 1 - vertex.value[j]});
  const long last_effort = effort_ + 1'000'000 + 1000L * vertex.columns;
  SparseSum cut(vertex.columns);
  for (int seed = 0; seed < std::ssize(values) && effort_ < last_effort; ++seed) {
    if (cliques_of_[seed].size() < 2 || !vertex.fractional(seed / 2)) continue;
    if (stop.requested()) return;
    double upper = 1;
    cut.clear();
    for (const int literal : grow_clique(seed, values)) {
      cut.add(literal / 2, literal % 2 == 0 ? 1 : -1);
      upper -= literal % 2;
    }
    candidates.offer(vertex, cut.entries(), upper);
  }
}

}  // namespace twostage::cuts
