// b·v ≤ β follows from a·v ≤ α if, for some λ > 0, the bounds prove (b − λ·a)·v ≤ β − λ·α. The values tried
// for λ are 1, and the least and the greatest ratio of two coefficients.
#include "presolve/decimal.h"
#include "presolve/reductions.h"

namespace twostage::reduction {
namespace {

/// A row's side, written as sign·entries ≤ limit.
struct Inequality {
  const Constraint& row;
  double sign;
};

class DominanceTest {
 public:
  explicit DominanceTest(Workspace& work) : work_(work) {
    constexpr long kLeastWork = 20'000;
    constexpr long kWorkPerEntry = 4;
    work_left_ = kLeastWork;
    for (const Constraint& row : work.rows) work_left_ += kWorkPerEntry * std::ssize(row.entries);
  }

  /// Only rows that hold the rarest column of `weak` are tried.
  bool is_dominated(const Constraint& weak) {
    const auto rarer = [&](const Entry& a, const Entry& b) {
      return work_.columns[a.index].rows.size() < work_.columns[b.index].rows.size();
    };
    const Entry rarest = *std::min_element(weak.entries.begin(), weak.entries.end(), rarer);
    for (const int i : work_.columns[rarest.index].rows) {
      const Constraint& strong = work_.rows[i];
      --work_left_;
      if (work_left_ < 0) return false;
      const bool binds = strong.follower || !weak.follower;
      if (&strong == &weak || strong.removed || strong.random() || !binds ||
          strong.entries.size() < weak.entries.size())
        continue;
      const double sign =
          strong.coefficient(rarest.index) * rarest.value > 0 ? weak.direction() : -weak.direction();
      if (strong.limit(sign) < kInfinity && follows({weak, weak.direction()}, {strong, sign})) return true;
    }
    return false;
  }

 private:
  bool follows(const Inequality& weak, const Inequality& strong) {
    Interval ratios{kInfinity, 0};
    for (const auto& [j, value] : weak.row.entries) {
      --work_left_;
      const double partner = strong.sign * strong.row.coefficient(j);
      if (weak.sign * value * partner <= 0) return false;
      ratios = {std::min(ratios.lower, std::abs(value / partner)),
                std::max(ratios.upper, std::abs(value / partner))};
    }
    return follows_at(weak, strong, ratios.upper) ||
           (ratios.lower < ratios.upper && follows_at(weak, strong, ratios.lower)) ||
           (ratios.lower < 1 && ratios.upper != 1 && follows_at(weak, strong, 1));
  }

  bool follows_at(const Inequality& weak, const Inequality& strong, double factor) {
    work_left_ -= std::ssize(strong.row.entries);
    SparseVector difference = strong.row.entries;
    for (auto& [j, value] : difference) {
      value = exact_sum(weak.sign * weak.row.coefficient(j), exact_product(-factor, strong.sign * value));
      if (std::isnan(value)) return false;
    }
    std::erase_if(difference, [](const Entry& entry) { return entry.value == 0; });
    const double room =
        exact_sum(weak.row.limit(weak.sign), exact_product(-factor, strong.row.limit(strong.sign)));
    return work_.within(difference, 1, room);
  }

  Workspace& work_;
  long work_left_;
};

}  // namespace

void drop_dominated_rows(Workspace& work) {
  // Pairs are many, and are the links and conflicts that engines read.
  constexpr std::size_t kLeastLength = 3;
  DominanceTest test(work);
  for (auto row = work.rows.rbegin(); row != work.rows.rend(); ++row) {
    if (row->removed || row->random() || row->direction() == 0 || row->entries.size() < kLeastLength)
      continue;
    row->removed = test.is_dominated(*row);
    if (row->removed) work.count("dominated rows");
  }
}

}  // namespace twostage::reduction
