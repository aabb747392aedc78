#include "search/presolve.h"

#include <unordered_map>

#include "search/clique_merging.h"
#include "util/hash.h"

namespace twostage {
namespace {

class Presolver {
 public:
  explicit Presolver(Milp milp) : columns_(std::move(milp.columns)), rows_(std::move(milp.rows)) {
    for (Column& column : columns_) {
      if (!column.integer) continue;
      column.lower = round_up(column.lower);
      column.upper = round_down(column.upper);
    }
    for (const Row& row : rows_) forgiven_.push_back(row_tolerance(row.entries) / 2);
  }

  std::optional<Reduction> run() {
    constexpr int kMostPasses = 8;
    for (const Column& column : columns_) infeasible_ |= column.lower > column.upper + slack(column.upper);
    for (int pass = 0; pass < kMostPasses && changed_ && !infeasible_; ++pass) {
      changed_ = false;
      for (std::size_t i = 0; i < rows_.size() && !infeasible_; ++i) reduce_row(rows_[i], forgiven_[i]);
      fix_dominated_columns();
      if (pass == 1 || (pass == 0 && !changed_)) merge_parallel_rows();
    }
    for (std::size_t i = 0; i < rows_.size() && !infeasible_; ++i) shorten(rows_[i], forgiven_[i]);
    if (infeasible_) return std::nullopt;
    merge_cliques(columns_, rows_);
    return split();
  }

 private:
  struct Activity {
    double least = 0;
    double most = 0;
    double size = 0;
  };

  static bool fixed(const Column& column) { return column.lower >= column.upper; }
  static void drop(Row& row) { row = {}; }

  void shorten(Row& row, double forgiven) {
    work_ += 4 * std::ssize(row.entries);
    const double share = drop_fixed_columns(row, columns_);
    if (!row.entries.empty()) return;
    infeasible_ |= std::max(row.lower, -row.upper) > forgiven + tolerance::kRoundoff * std::abs(share);
    drop(row);
  }

  Activity activity(const Row& row) const {
    Activity range;
    for (const auto& [j, value] : row.entries) {
      const double low = value * (value > 0 ? columns_[j].lower : columns_[j].upper);
      const double high = value * (value > 0 ? columns_[j].upper : columns_[j].lower);
      range.least += low;
      range.most += high;
      range.size += (std::isfinite(low) ? std::abs(low) : 0) + (std::isfinite(high) ? std::abs(high) : 0);
    }
    return range;
  }

  void reduce_row(Row& row, double forgiven) {
    shorten(row, forgiven);
    if (row.entries.empty()) return;
    const Activity range = activity(row);
    const double margin = forgiven + tolerance::kRoundoff * range.size;
    infeasible_ |= range.least > row.upper + margin || range.most < row.lower - margin;
    if (infeasible_) return;
    if (range.least >= row.lower) row.lower = -kInfinity;
    if (range.most <= row.upper) row.upper = kInfinity;
    if (row.lower == -kInfinity && row.upper == kInfinity) return drop(row);
    if (row.entries.size() == 1) return absorb_singleton(row, margin);
    bool tightened = tighten_columns(row, 1, row.upper - range.least, margin);
    if (!tightened) tightened = tighten_columns(row, -1, range.most - row.lower, margin);
    if (tightened || range.size > tolerance::kCutRange * tolerance::kCutRange) return;
    if (row.lower == -kInfinity) tighten_coefficients(row, row.upper, 1, range.most - row.upper);
    if (row.upper == kInfinity) tighten_coefficients(row, row.lower, -1, row.lower - range.least);
  }

  void absorb_singleton(Row& row, double margin) {
    const auto [j, value] = row.entries.front();
    Column& column = columns_[j];
    double lower = (value > 0 ? row.lower : row.upper) / value;
    double upper = (value > 0 ? row.upper : row.lower) / value;
    if (column.integer) {
      lower = std::ceil(lower - margin / std::abs(value));
      upper = std::floor(upper + margin / std::abs(value));
      infeasible_ |= std::max(lower, column.lower) > std::min(upper, column.upper);
    }
    column.lower = std::min(std::max(column.lower, lower), column.upper);
    column.upper = std::max(std::min(column.upper, upper), column.lower);
    changed_ = true;
    drop(row);
  }

  /// No term of sign·row can exceed its least value by more than `spare`.
  bool tighten_columns(const Row& row, double sign, double spare, double margin) {
    if (!(spare < kInfinity)) return false;
    bool tightened = false;
    for (const auto& [j, value] : row.entries) {
      Column& column = columns_[j];
      if (std::abs(value) * (column.upper - column.lower) <= spare + margin || (!column.integer && spare > 0))
        continue;
      const double width = column.integer ? std::floor((spare + margin) / std::abs(value)) : 0;
      if (sign * value > 0) {
        column.upper = column.lower + width;
      } else {
        column.lower = column.upper - width;
      }
      tightened = changed_ = true;
    }
    return tightened;
  }

  /// A one-sided row that can be exceeded by `excess` at most: an integer column whose one step mends more
  /// than that needs no larger coefficient.
  void tighten_coefficients(Row& row, double& side, double sign, double excess) {
    constexpr double kWorthwhile = tolerance::kSmallShare;
    if (!(excess < kInfinity) || excess < kWorthwhile) return;
    for (auto& [j, value] : row.entries) {
      if (!columns_[j].integer || std::abs(value) <= excess * (1 + kWorthwhile)) continue;
      const double smaller = std::copysign(excess, value);
      side -= (value - smaller) * (sign * value > 0 ? columns_[j].upper : columns_[j].lower);
      value = smaller;
    }
  }

  /// A column that neither the rows nor the objective want to see rise stays at its lower bound.
  void fix_dominated_columns() {
    constexpr unsigned char kBlocksRise = 1;
    constexpr unsigned char kBlocksFall = 2;
    std::vector<unsigned char> locks(columns_.size());
    for (const Row& row : rows_) {
      const unsigned char positive =
          (row.upper < kInfinity ? kBlocksRise : 0) | (row.lower > -kInfinity ? kBlocksFall : 0);
      const unsigned char negative =
          (row.upper < kInfinity ? kBlocksFall : 0) | (row.lower > -kInfinity ? kBlocksRise : 0);
      for (const auto& [j, value] : row.entries) locks[j] |= value > 0 ? positive : negative;
    }
    for (std::size_t j = 0; j < columns_.size(); ++j) {
      Column& column = columns_[j];
      if (fixed(column)) continue;
      if (column.cost >= 0 && (locks[j] & kBlocksFall) == 0 && column.lower > -kInfinity) {
        column.upper = column.lower;
      } else if (column.cost <= 0 && (locks[j] & kBlocksRise) == 0 && column.upper < kInfinity) {
        column.lower = column.upper;
      }
      changed_ |= fixed(column) && locks[j] != 0;
    }
  }

  /// Joins rows that are equal up to sign, as an equation written as two inequalities is.
  void merge_parallel_rows() {
    std::unordered_map<std::uint64_t, Row*> seen;
    for (Row& row : rows_) {
      if (row.entries.empty()) continue;
      if (row.entries.front().value < 0) {
        for (Entry& entry : row.entries) entry.value = -entry.value;
        row = {std::move(row.entries), -row.upper, -row.lower};
      }
      std::uint64_t hash = 0;
      for (const auto& [j, value] : row.entries)
        hash = hash_combine(hash + j, std::bit_cast<std::uint64_t>(value));
      Row& first = *seen.try_emplace(hash, &row).first->second;
      if (&first == &row || first.entries != row.entries) continue;
      if (std::max(first.lower, row.lower) > std::min(first.upper, row.upper))
        continue;  // for the LP to judge
      first.lower = std::max(first.lower, row.lower);
      first.upper = std::min(first.upper, row.upper);
      drop(row);
    }
  }

  Reduction split() {
    Reduction reduction{std::vector<double>(columns_.size())};
    for (std::size_t j = 0; j < columns_.size(); ++j) {
      if (!fixed(columns_[j])) continue;
      reduction.point[j] = columns_[j].lower;
      reduction.fixed_cost += columns_[j].cost * columns_[j].lower;
    }
    reduction.blocks = split_into_blocks({std::move(columns_), std::move(rows_)});
    reduction.work = 3 * work_;
    return reduction;
  }

  std::vector<Column> columns_;
  std::vector<Row> rows_;
  std::vector<double> forgiven_;
  bool changed_ = true;
  bool infeasible_ = false;
  long work_ = 0;
};

}  // namespace

std::optional<Reduction> presolve(const Milp& milp) {
  return Presolver(milp).run();
}

}  // namespace twostage
