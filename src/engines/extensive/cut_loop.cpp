#include "engines/extensive/cut_loop.h"

#include <utility>

namespace twostage::extensive {
namespace {

constexpr double kWorthwhileShareOfGap = 0.01;
constexpr int kRootPatience = 3;
constexpr int kDeepestCutNode = 6;
constexpr int kMostCutRounds = 100;

}  // namespace

bool CutLoop::add_cuts(Node& node, double cutoff) {
  if (node.depth() > (below_root_ ? kDeepestCutNode : 0) || node.round() >= kMostCutRounds) return false;
  const bool root = node.depth() == 0;
  const double value = node.lp().objective();
  if (fresh_) {
    fresh_ = false;
    first_ = value;
    stalled_ = 0;
  } else {
    // The root may have a poor incumbent or none, and then the gain so far stands in for the gap.
    const double gap = std::min(cutoff - last_, root ? value - first_ : kInfinity);
    stalled_ = value - last_ > kWorthwhileShareOfGap * gap + slack(value) ? 0 : stalled_ + 1;
  }
  last_ = value;
  if (stalled_ >= (root ? kRootPatience : 1)) return false;
  std::vector<Row> cuts = separators_.separate_globally(node.lp());
  for (Row& cut : cuts) node.add_cut(std::move(cut), Scope::Global);
  return !cuts.empty();
}

}  // namespace twostage::extensive
