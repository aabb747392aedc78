#include "engines/zero_sum/dual_bounds.h"

#include <numeric>

#include "backend/lp.h"
#include "model/network.h"

namespace twostage::zero_sum {
namespace {

bool is_whole(double value) {
  return value == std::rint(value);
}

/// Where flow only costs, and less of it never breaks a link, some best reply has no cycle. No arc then
/// carries more than all supplies together. Infinite otherwise.
double most_useful_flow(const Defence& defence) {
  const auto only_costs = [](const Column& column) { return column.cost <= 0 && column.lower == 0; };
  const auto only_limits = [](const RowSide& link) {
    return std::ranges::all_of(link.follower, [](const Entry& entry) { return entry.value > 0; });
  };
  const std::optional<Network> network = as_network(defence.own.rows, defence.own.column_count());
  if (!network || !std::ranges::all_of(defence.own.columns, only_costs) ||
      !std::ranges::all_of(defence.links, only_limits))
    return kInfinity;
  double supply = 0;
  double demand = 0;
  for (const Interval& range : network->supplies) {
    supply += std::max(0.0, range.upper);
    demand += std::max(0.0, -range.lower);
  }
  return std::max(supply, demand);
}

/// Mends a link by a direction that no reply's bounds or rows stand against: a detour, or a column that pays
/// for the excess. The direction may also lower one column of the link, if some such column must be above its
/// bound.
class Detours {
 public:
  Detours(const Defence& defence, const Stop& stop) : defence_(defence) {
    Milp cone = under_every_attack(defence);
    const double most_flow = most_useful_flow(defence);
    const auto at_origin = [](auto& item, double open_from) {
      item.lower = item.lower == -kInfinity ? -kInfinity : 0;
      item.upper = item.upper >= open_from ? kInfinity : 0;
    };
    for (Column& column : cone.columns) at_origin(column, most_flow);
    for (Row& row : cone.rows) at_origin(row, kInfinity);
    lp_ = make_lp(cone, stop);
  }

  /// Infinite where there is none.
  double loss(int k) {
    const RowSide& link = defence_.links[k];
    const int row = lp_->columns() + defence_.own.row_count() + k;
    lp_->set_bounds(row, -kInfinity, -1);
    const double found = is_mended_by_lowering(link) ? loss_by_lowering(link) : solve();
    lp_->set_bounds(row, -kInfinity, 0);
    return found;
  }

 private:
  bool is_mended_by_lowering(const RowSide& link) const {
    const auto lowerable = [&](const Entry& entry) {
      return entry.value > 0 && defence_.own.columns[entry.index].lower == 0;
    };
    return !link.follower.empty() && link.tightest_limit() >= 0 &&
           std::ranges::all_of(link.follower, lowerable);
  }

  double loss_by_lowering(const RowSide& link) {
    double worst = 0;
    for (const auto& [j, value] : link.follower) {
      const double upper = lp_->upper()[j];
      lp_->set_bounds(j, -1 / value, -1 / value);
      if (worst < kInfinity) worst = std::max(worst, solve());
      lp_->set_bounds(j, 0, upper);
    }
    return worst;
  }

  double solve() { return lp_->solve() == LpStatus::Optimal ? std::max(0.0, lp_->objective()) : kInfinity; }

  const Defence& defence_;
  std::unique_ptr<Lp> lp_;
};

std::optional<std::vector<double>> bounds_by_detours(const Defence& defence, const Stop& stop) {
  Detours detours(defence, stop);
  std::vector<double> bounds;
  for (int k = 0; k < std::ssize(defence.links); ++k) {
    bounds.push_back(detours.loss(k));
    if (bounds.back() == kInfinity) return std::nullopt;
  }
  return bounds;
}

/// In a network, any reply is a base reply plus flows around simple cycles, any of which can be taken out
/// again. A cycle enters and leaves each node at most once, which bounds its gain.
class CycleGains {
 public:
  CycleGains(Network network, std::span<const Column> columns, std::span<const double> base)
      : network_(std::move(network)),
        columns_(columns),
        base_(base),
        entering_(network_.nodes),
        leaving_(network_.nodes) {
    for (int j = 0; j < std::ssize(columns); ++j) {
      for (const double sign : {1.0, -1.0}) {
        const auto [tail, head] = arc(j, sign);
        if (tail == head || !may_move(j, sign)) continue;
        leaving_[tail] = std::max(leaving_[tail], sign * columns[j].cost);
        entering_[head] = std::max(entering_[head], sign * columns[j].cost);
      }
    }
    all_entering_ = std::accumulate(entering_.begin(), entering_.end(), 0.0);
    all_leaving_ = std::accumulate(leaving_.begin(), leaving_.end(), 0.0);
  }

  /// The most that a cycle gains which moves the column by `sign`.
  double through(int j, double sign) const {
    if (!may_move(j, sign)) return 0;
    const auto [tail, head] = arc(j, sign);
    const double rest =
        tail == head ? 0 : std::min(all_entering_ - entering_[head], all_leaving_ - leaving_[tail]);
    return std::max(0.0, sign * columns_[j].cost + rest);
  }

 private:
  Network::Arc arc(int j, double sign) const {
    const Network::Arc& forward = network_.arcs[j];
    return sign > 0 ? forward : Network::Arc{forward.head, forward.tail};
  }
  bool may_move(int j, double sign) const {
    return base_[j] != (sign > 0 ? columns_[j].upper : columns_[j].lower);
  }

  Network network_;
  std::span<const Column> columns_;
  std::span<const double> base_;
  std::vector<double> entering_;  ///< By node: the best gain of an arc into it, or 0.
  std::vector<double> leaving_;
  double all_entering_ = 0;
  double all_leaving_ = 0;
};

/// The base is a reply that withstands every attack. Taking cycles out moves each column towards it, so a row
/// need not be part of the network if it has one column, or if the base loads it least.
std::optional<std::vector<double>> bounds_by_cycles(const Defence& defence, const Stop& stop) {
  const auto lp = make_lp(under_every_attack(defence), stop);
  const LpStatus status = lp->solve();
  if (status != LpStatus::Optimal) return std::nullopt;
  const std::vector<Column>& columns = defence.own.columns;
  const std::span<const double> base = lp->values().first(columns.size());
  const auto stays_met = [&](const SparseVector& entries, double sign) {
    return entries.size() <= 1 || std::ranges::all_of(entries, [&](const Entry& entry) {
             return base[entry.index] ==
                    (sign * entry.value > 0 ? columns[entry.index].lower : columns[entry.index].upper);
           });
  };
  std::vector<Row> nodes = defence.own.rows;
  std::erase_if(nodes, [&](const Row& row) {
    return (row.upper == kInfinity || stays_met(row.entries, 1)) &&
           (row.lower == -kInfinity || stays_met(row.entries, -1));
  });
  std::optional<Network> network = as_network(nodes, defence.own.column_count());
  if (!network) return std::nullopt;
  const CycleGains gains(std::move(*network), columns, base);
  std::vector<double> bounds;
  for (const RowSide& link : defence.links) {
    if (!stays_met(link.follower, 1)) return std::nullopt;
    double& bound = bounds.emplace_back();
    for (const auto& [j, value] : link.follower)
      bound = std::max(bound, gains.through(j, std::copysign(1, value)) / std::abs(value));
  }
  return bounds;
}

}  // namespace

bool has_whole_vertices(const Defence& defence) {
  const std::optional<Network> network = as_network(defence.own.rows, defence.own.column_count());
  const auto whole_range = [](const auto& range) { return is_whole(range.lower) && is_whole(range.upper); };
  const auto whole_bound = [&](const RowSide& link) {
    if (link.follower.size() != 1 || link.leader.size() != 1) return false;
    const double unit = std::abs(link.follower[0].value);
    return whole_range(Interval{link.tightest_limit() / unit, link.loosest_limit() / unit});
  };
  return network && std::ranges::all_of(network->supplies, whole_range) &&
         std::ranges::all_of(defence.own.columns, whole_range) &&
         std::ranges::all_of(defence.links, whole_bound);
}

std::optional<std::vector<double>> find_dual_bounds(const Defence& defence, const Stop& stop) {
  const std::optional<std::vector<double>> bounds = bounds_by_detours(defence, stop);
  return bounds ? bounds : bounds_by_cycles(defence, stop);
}

}  // namespace twostage::zero_sum
