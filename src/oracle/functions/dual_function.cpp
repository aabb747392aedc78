#include "oracle/functions/dual_function.h"

#include <queue>

namespace twostage {
namespace {

/// How far above zero a ray's form must lie to prove infeasibility.
double ray_margin(const Piece& ray) {
  return tolerance::kFeasibility / 2 + tolerance::kRoundoff * std::abs(ray.affine.constant);
}

/// The integer column that is farthest from a whole number, or −1.
int most_fractional(const StageLp& lp) {
  const auto values = lp.lp().values();
  int chosen = -1;
  double farthest = tolerance::kEquality;
  for (int j = 0; j < std::ssize(lp.columns()); ++j) {
    const double distance = std::abs(values[j] - std::rint(values[j]));
    if (!lp.columns()[j].integer || distance <= farthest) continue;
    if (values[j] <= lp.lp().lower()[j] || values[j] >= lp.lp().upper()[j]) continue;
    chosen = j;
    farthest = distance;
  }
  return chosen;
}

/// The highest piece and the highest ray on a path, at one point.
struct Path {
  int node = 0;
  const Piece* cost = nullptr;
  const Piece* ray = nullptr;
  double cost_height = -kInfinity;
  double ray_height = 0;

  void extend(const Piece& piece, double height) {
    if (piece.ray) height -= ray_margin(piece);
    double& highest = piece.ray ? ray_height : cost_height;
    if (height <= highest) return;
    highest = height;
    (piece.ray ? ray : cost) = &piece;
  }
};

/// Turns `cut` about `leader`, and then lowers it, until it lies below `other` in all of `box`. It only falls
/// there.
void press_below(Affine& cut, const Affine& other, std::span<const double> leader, const Box& box) {
  const auto rise = [&](std::size_t j) {
    const double difference = cut.slope[j] - other.slope[j];
    return difference == 0 ? 0 : difference * ((difference > 0 ? box.upper[j] : box.lower[j]) - leader[j]);
  };
  const auto turn = [&](std::size_t j, double share) {
    const double slope = share == 1 ? other.slope[j] : cut.slope[j] + share * (other.slope[j] - cut.slope[j]);
    cut.constant += (cut.slope[j] - slope) * leader[j];
    cut.slope[j] = slope;
  };
  const auto on_edge = [&](std::size_t j) { return leader[j] <= box.lower[j] || leader[j] >= box.upper[j]; };
  double excess = cut.at(leader) - other.at(leader);
  double turnable = 0;
  for (std::size_t j = 0; j < leader.size(); ++j) {
    if (on_edge(j) && rise(j) == kInfinity) turn(j, 1);
    excess += rise(j);
    if (on_edge(j)) turnable += std::max(0.0, rise(j));
  }
  if (excess <= 0) return;
  for (std::size_t j = 0; j < leader.size(); ++j) {
    if (on_edge(j) && rise(j) > 0) turn(j, std::min(1.0, excess / turnable));
  }
  cut.constant -= std::max(0.0, excess - turnable);
}

}  // namespace

struct DualFunction::Refinement {
  using Open = std::pair<double, int>;

  StageLp& lp;
  std::span<const double> leader;
  double ceiling;
  double cutoff;
  MilpResult result;
  double undecided = kInfinity;  ///< The least bound of a leaf that could be neither closed nor split.
  /// By falling negated bound, and among equals the latest node first.
  std::priority_queue<Open> open;

  double limit() const { return std::min(cutoff, result.value - slack(result.value)); }
};

double DualFunction::node_bound(int node, std::span<const double> leader, double ceiling) const {
  Path path;
  for (const Piece& piece : nodes_[node].pieces) path.extend(piece, piece.at(leader, ceiling));
  return path.ray != nullptr ? kInfinity : path.cost_height;
}

MilpResult DualFunction::refine(StageLp& lp, std::span<const double> leader, double ceiling,
                                const Limits& limits) {
  lp.place(leader, ceiling);
  Refinement refinement{lp, leader, ceiling, limits.cutoff};
  auto& open = refinement.open;
  MilpResult& result = refinement.result;
  open.emplace(-node_bound(0, leader, ceiling), 0);
  while (!open.empty() && -open.top().first < refinement.limit() && result.nodes < limits.solves) {
    const double bound = -open.top().first;
    const int node = open.top().second;
    open.pop();
    const int child = nodes_[node].first_child;
    if (child < 0) {
      solve_leaf(refinement, node, bound);
      continue;
    }
    for (const int next : {child, child + 1}) {
      open.emplace(-std::max(bound, node_bound(next, leader, ceiling)), next);
    }
  }
  result.bound = std::min({result.value, refinement.undecided, open.empty() ? kInfinity : -open.top().first});
  if (result.bound == kInfinity) {
    result.outcome = Outcome::Infeasible;
  } else if (result.bound >= refinement.limit()) {
    result.outcome = result.value < limits.cutoff ? Outcome::Optimal : Outcome::Cutoff;
  }
  return std::move(result);
}

void DualFunction::solve_leaf(Refinement& refinement, int node, double bound) {
  StageLp& lp = refinement.lp;
  lp.reset();
  for (int k = node; k > 0; k = nodes_[k].parent)
    lp.narrow(nodes_[k].column, nodes_[k].lower, nodes_[k].upper);
  const LpStatus status = lp.lp().solve();
  ++refinement.result.nodes;
  if (status == LpStatus::Optimal || status == LpStatus::Infeasible) {
    nodes_[node].pieces.push_back(status == LpStatus::Optimal ? lp.piece() : lp.ray());
    ++piece_count_;
    bound = std::max(bound, node_bound(node, refinement.leader, refinement.ceiling));
  }
  if (bound >= refinement.limit()) {
    refinement.open.emplace(-bound, node);
    return;
  }
  const int column = status == LpStatus::Optimal ? most_fractional(lp) : -1;
  if (column >= 0) {
    split(node, column, lp.lp().values()[column]);
    refinement.open.emplace(-bound, node);
    return;
  }
  refinement.undecided = std::min(refinement.undecided, bound);
  if (status != LpStatus::Optimal) return;
  std::vector<double> point = lp.rounded_solution();
  if (point.empty() || lp.lp().objective() >= refinement.result.value) return;
  refinement.result.value = lp.lp().objective();
  refinement.result.point = std::move(point);
}

void DualFunction::split(int node, int column, double value) {
  nodes_[node].first_child = static_cast<int>(nodes_.size());
  nodes_.push_back({node, -1, column, -kInfinity, std::floor(value)});
  nodes_.push_back({node, -1, column, std::floor(value) + 1, kInfinity});
}

double DualFunction::at(std::span<const double> leader, double ceiling) const {
  double least = kInfinity;
  std::vector<std::pair<int, double>> stack{{0, -kInfinity}};
  while (!stack.empty()) {
    const auto [node, above] = stack.back();
    stack.pop_back();
    const double bound = std::max(above, node_bound(node, leader, ceiling));
    if (bound >= least) continue;
    const int child = nodes_[node].first_child;
    if (child < 0) {
      least = bound;
    } else {
      stack.insert(stack.end(), {{child, bound}, {child + 1, bound}});
    }
  }
  return least;
}

std::vector<Region> DualFunction::regions(std::span<const double> leader, double ceiling, const Box& box,
                                          double height) const {
  std::vector<Region> found;
  std::vector<Path> stack(1);
  while (!stack.empty()) {
    Path path = stack.back();
    stack.pop_back();
    const Node& node = nodes_[path.node];
    const auto rules_out_box = [&](const Piece& piece) {
      return piece.ray && piece.affine.least(box) + piece.shift(ceiling) > ray_margin(piece);
    };
    if (std::any_of(node.pieces.begin(), node.pieces.end(), rules_out_box)) continue;
    for (const Piece& piece : node.pieces) path.extend(piece, piece.at(leader, ceiling));
    if (node.first_child >= 0 && path.cost_height < height && path.ray == nullptr) {
      for (const int child : {node.first_child, node.first_child + 1}) stack.emplace_back(path).node = child;
      continue;
    }
    Region& region = found.emplace_back();
    if (path.cost != nullptr) region.cost = path.cost->given(ceiling);
    if (path.ray != nullptr) region.limit = path.ray->given(ceiling);
  }
  return found;
}

Affine under_estimate(std::vector<Region> regions, std::span<const double> leader, const Box& box,
                      double height) {
  std::vector<std::pair<double, const Affine*>> rising;
  for (Region& region : regions) {
    Affine& cost = region.cost;
    const Affine& limit = region.limit;
    if (!cost.finite()) return {};
    // Where the region is feasible its limit is at most zero, so any multiple of it may be added.
    const double shortfall = height - cost.at(leader);
    if (shortfall > 0 && limit.finite()) cost.add(shortfall / limit.at(leader), limit);
    rising.emplace_back(cost.at(leader), &cost);
  }
  if (rising.empty()) return {height, std::vector<double>(leader.size())};
  std::sort(rising.begin(), rising.end());
  Affine cut = *rising.front().second;
  for (std::size_t k = 1; k < rising.size() && cut.finite(); ++k) {
    press_below(cut, *rising[k].second, leader, box);
  }
  return cut;
}

}  // namespace twostage
