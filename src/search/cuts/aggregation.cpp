// Cuts from a row of the model, or from a short path of rows (Marchand and Wolsey 2001). Each step eliminates
// a continuous column that lies far from its bounds, with the row that leaves the least such distance in the
// equation, that row's own slack included. This finds flow covers and lot-sizing inequalities as rounding
// cuts. Global.
#include <array>

#include "search/cuts/equation_cutter.h"

namespace twostage::cuts {
namespace {

constexpr std::size_t kLongestPath = 6;
constexpr std::size_t kLongestPathUpstream = 12;
constexpr int kMostCutsOfAPath = 2;
constexpr double kLargestMultiplier = 1e4;
constexpr std::size_t kMostRowsOfAColumn = 30;
constexpr std::size_t kMostColumnsTried = 4;

class PathBuilder {
 public:
  PathBuilder(const LpVertex& vertex, EquationCutter& cutter)
      : vertex_(vertex),
        cutter_(cutter),
        equation_(vertex.lp.variables()),
        rows_of_(vertex.columns),
        clearance_(vertex.columns) {
    for (int j = 0; j < vertex.columns; ++j) {
      if (vertex.integer[j] == 0) clearance_[j] = std::clamp(cutter.clearance(j), 0.0, tolerance::kCutRange);
    }
    for (int i = 0; i < vertex.model_rows; ++i) {
      for (const auto& [column, value] : vertex.lp.row_entries(i)) {
        if (value != 0 && clearance_[column] > tolerance::kFeasibility &&
            rows_of_[column].size() < kMostRowsOfAColumn) {
          rows_of_[column].push_back({i, value});
        }
      }
    }
  }

  /// In a tree of stocks, one balance fills a stock and several draw on it. Only the way up, against the
  /// flow, sums all that has entered, and the loosening does not tell it from the ways down.
  void separate_upstream_from(int row) {
    start_from(row);
    while (path_.size() < kLongestPathUpstream) {
      const auto [column, source] = next_upstream();
      if (column < 0) return;
      add_row(source.index, -equation_[column] / source.value);
      equation_.erase(column);
      cutter_.separate(equation_.entries(), EquationCutter::Source::Path);
    }
  }

  void separate_from(int row) {
    start_from(row);
    int fruitful = 0;
    for (bool extended = true; extended;) {
      fruitful += cutter_.separate(equation_.entries(), EquationCutter::Source::Path) ? 1 : 0;
      if (fruitful == kMostCutsOfAPath || path_.size() == kLongestPath) return;
      extended = extend();
    }
  }

 private:
  void start_from(int row) {
    equation_.clear();
    path_.clear();
    add_row(row, 1);
  }

  bool may_add(int row, double multiplier) const {
    const bool tame =
        std::abs(multiplier) <= kLargestMultiplier && std::abs(multiplier) >= 1 / kLargestMultiplier;
    return tame && std::ranges::count(path_, row) == 0;
  }

  void add_row(int row, double multiplier) {
    path_.push_back(row);
    equation_.add(vertex_.lp.row_entries(row), multiplier);
    equation_.add(vertex_.columns + row, -multiplier);
  }

  /// How much adding the row raises the weighted distance of the continuous variables from their bounds.
  double loosening(int row, double multiplier) const {
    double change = std::abs(multiplier) * vertex_.clearance(vertex_.columns + row);
    for (const auto& [column, value] : vertex_.lp.row_entries(row)) {
      if (clearance_[column] == 0) continue;
      change += clearance_[column] *
                (std::abs(equation_[column] + multiplier * value) - std::abs(equation_[column]));
    }
    return change;
  }

  /// The continuous columns of the equation that lie furthest from their bounds.
  std::vector<Entry> loosest_terms() const {
    std::vector<Entry> terms;
    for (const Entry& term : equation_.entries()) {
      if (term.index < vertex_.columns && term.value != 0 && !rows_of_[term.index].empty())
        terms.push_back(term);
    }
    const auto looseness = [&](const Entry& term) { return clearance_[term.index] * std::abs(term.value); };
    std::ranges::stable_sort(terms, std::greater(), looseness);
    terms.resize(std::min(terms.size(), kMostColumnsTried));
    return terms;
  }

  /// An equation may be written, or presolved, either way round, so signs count against its integer inflow.
  double orientation(int row) const {
    for (const auto& [column, value] : vertex_.lp.row_entries(row)) {
      if (vertex_.integer[column] != 0 && value != 0) return std::copysign(1.0, -value);
    }
    return 1;
  }

  /// A loose column of the equation that several equations hold with one sign, and the one that has the
  /// other.
  std::pair<int, Entry> next_upstream() const {
    for (const Entry& term : loosest_terms()) {
      std::array<int, 2> counts{};
      std::array<Entry, 2> last{};
      for (const Entry& entry : rows_of_[term.index]) {
        if (!vertex_.fixed(vertex_.columns + entry.index)) continue;
        const int sign = entry.value * orientation(entry.index) > 0 ? 1 : 0;
        ++counts[sign];
        last[sign] = entry;
      }
      if (std::min(counts[0], counts[1]) != 1 || counts[0] == counts[1]) continue;
      const Entry source = last[counts[1] == 1 ? 1 : 0];
      if (may_add(source.index, term.value / source.value)) return {term.index, source};
    }
    return {-1, {}};
  }

  bool extend() {
    int column = -1;
    Entry best;
    double least = kInfinity;
    for (const Entry& term : loosest_terms()) {
      for (const auto& [row, value] : rows_of_[term.index]) {
        const double multiplier = -term.value / value;
        if (!may_add(row, multiplier)) continue;
        if (const double change = loosening(row, multiplier); change < least) {
          column = term.index;
          best = {row, multiplier};
          least = change;
        }
      }
    }
    if (column < 0) return false;
    add_row(best.index, best.value);
    equation_.erase(column);
    return true;
  }

  const LpVertex& vertex_;
  EquationCutter& cutter_;
  SparseSum equation_;
  std::vector<SparseVector> rows_of_;  ///< By continuous column that lies between its bounds.
  std::vector<double> clearance_;      ///< By continuous column.
  std::vector<int> path_;
};

}  // namespace

void separate_aggregations(const LpVertex& vertex, EquationCutter& cutter, const Stop& stop) {
  constexpr int kRowsBetweenPolls = 64;
  PathBuilder builder(vertex, cutter);
  for (int row = 0; row < vertex.model_rows; ++row) {
    if (row % kRowsBetweenPolls == 0 && stop.requested()) return;
    const double idle = vertex.clearance(vertex.columns + row);
    const auto outreaches_slack = [&](const Entry& entry) {
      return vertex.fractional(entry.index) && std::abs(entry.value) > idle;
    };
    if (idle <= tolerance::kFeasibility ||
        std::ranges::any_of(vertex.lp.row_entries(row), outreaches_slack)) {
      builder.separate_from(row);
      builder.separate_upstream_from(row);
    }
  }
}

}  // namespace twostage::cuts
