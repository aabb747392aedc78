#include "search/cuts/candidates.h"

namespace twostage::cuts {
namespace {

/// The least distance between the vertex and a cut.
constexpr double kLeastDepth = 10 * tolerance::kCutViolation;
/// The cosine above which the weaker of two cuts is left out.
constexpr double kMostParallel = 0.8;
constexpr int kOldestAge = 4;

double euclidean_norm(const SparseVector& entries) {
  double sum = 0;
  for (const Entry& entry : entries) sum += entry.value * entry.value;
  return std::sqrt(sum);
}

/// Moves fixed columns and specks to the right side, each at the bound that keeps the cut valid.
Row without_specks(const LpVertex& vertex, std::span<const Entry> entries, double upper) {
  double largest = 0;
  for (const auto& [column, value] : entries) {
    if (!vertex.fixed(column)) largest = std::max(largest, std::abs(value));
  }
  Row cut{{}, -kInfinity, upper};
  for (const auto& [column, value] : entries) {
    const double bound = value > 0 ? vertex.lower[column] : vertex.upper[column];
    if (value == 0) continue;
    if (std::abs(value) * tolerance::kCutRange >= largest && !vertex.fixed(column)) {
      cut.entries.push_back({column, value});
    } else if (std::isfinite(bound) || std::abs(value) > largest * tolerance::kRoundoff / 100) {
      cut.upper -= value * bound;
    }
  }
  return cut;
}

/// No integer column needs a coefficient above the most by which the cut can be violated.
void tighten_coefficients(const LpVertex& vertex, Row& cut) {
  const auto worst = [&](const Entry& e) {
    return e.value > 0 ? vertex.upper[e.index] : vertex.lower[e.index];
  };
  double excess = -cut.upper;
  for (const Entry& entry : cut.entries) excess += entry.value * worst(entry);
  if (!(excess > kLeastDepth)) return;
  for (Entry& entry : cut.entries) {
    if (vertex.integer[entry.index] == 0 || std::abs(entry.value) <= excess + slack(excess)) continue;
    const double tighter = std::copysign(excess, entry.value);
    cut.upper -= (entry.value - tighter) * worst(entry);
    entry.value = tighter;
  }
}

/// Leaves a cut in small whole numbers as it is. Any other is scaled by a power of two.
void normalise(Row& cut) {
  constexpr double kLargestWhole = 1000;
  double largest = 0;
  bool whole = true;
  for (const Entry& entry : cut.entries) {
    largest = std::max(largest, std::abs(entry.value));
    whole = whole && entry.value == std::rint(entry.value);
  }
  if (whole && largest <= kLargestWhole && cut.upper == std::rint(cut.upper)) return;
  const double scale = std::ldexp(1.0, -std::ilogb(largest));
  for (Entry& entry : cut.entries) entry.value *= scale;
  cut.upper *= scale;
}

}  // namespace

bool Candidates::offer(const LpVertex& vertex, std::span<const Entry> entries, double upper) {
  const int longest = 100 + vertex.columns / 7;
  Row cut = without_specks(vertex, entries, upper);
  if (cut.entries.empty() || std::ssize(cut.entries) > longest || !std::isfinite(cut.upper)) return false;
  tighten_coefficients(vertex, cut);
  normalise(cut);
  const double norm = euclidean_norm(cut.entries);
  const double violation = dot(cut.entries, vertex.value) - cut.upper;
  if (!(violation > kLeastDepth * norm + slack(cut.upper, tolerance::kFeasibility))) return false;
  std::ranges::sort(cut.entries, {}, &Entry::index);
  pool_.push_back({std::move(cut), norm});
  return true;
}

/// The score is the cut's depth within the face that the vertex lies on, less a charge for its length.
void Candidates::rank(const LpVertex& vertex) {
  for (Candidate& candidate : pool_) {
    const double violation = dot(candidate.row.entries, vertex.value) - candidate.row.upper;
    double active = 0;
    for (const auto& [column, value] : candidate.row.entries) {
      const double rest = value > 0 ? vertex.lower[column] : vertex.upper[column];
      if (std::abs(vertex.value[column] - rest) > tolerance::kFeasibility) active += value * value;
    }
    const bool violated = violation > kLeastDepth * candidate.norm;
    const double length = std::sqrt(std::sqrt(static_cast<double>(candidate.row.entries.size())));
    candidate.score = violated ? violation / std::sqrt(std::max(active, tolerance::kEquality)) / length : 0;
    ++candidate.age;
  }
  std::erase_if(pool_, [](const Candidate& candidate) { return candidate.age > kOldestAge; });
  std::ranges::stable_sort(pool_, std::greater(), &Candidate::score);
}

std::vector<Row> Candidates::choose(const LpVertex& vertex) {
  const int most = 20 + std::min(vertex.columns, 4 * vertex.model_rows) / 5;
  rank(vertex);
  std::vector<Row> chosen;
  std::vector<double> direction(vertex.columns);
  std::vector<double> norms;
  for (const Candidate& candidate : pool_) {
    if (candidate.score == 0 || std::ssize(chosen) == most) break;
    for (const auto& [column, value] : candidate.row.entries) direction[column] = value / candidate.norm;
    const SparseVector& own = candidate.row.entries;
    bool parallel = false;
    for (std::size_t k = 0; k < chosen.size() && !parallel; ++k) {
      const SparseVector& other = chosen[k].entries;
      parallel = other.back().index >= own.front().index && own.back().index >= other.front().index &&
                 dot(other, direction) > kMostParallel * norms[k];
    }
    for (const Entry& entry : own) direction[entry.index] = 0;
    if (parallel) continue;
    chosen.push_back(candidate.row);
    norms.push_back(candidate.norm);
  }
  return chosen;
}

}  // namespace twostage::cuts
