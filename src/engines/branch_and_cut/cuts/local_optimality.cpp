#include "engines/branch_and_cut/cuts/local_optimality.h"

#include <map>

namespace twostage::branch_and_cut {
namespace {

constexpr std::size_t kLongestOptimalityCut = 100;

/// Builds Σ_j (max_t g_tj) s_j ≥ 1, term by term.
class TermUnion {
 public:
  explicit TermUnion(std::span<const Column> columns) : columns_(columns) {}

  /// Adds the term entries·x ≥ threshold. False where that leaves no useful cut.
  bool add(const SparseVector& entries, double threshold) {
    double need = threshold;
    for (const auto& [j, value] : entries)
      need -= value * (value > 0 ? columns_[j].lower : columns_[j].upper);
    if (!std::isfinite(need) || need <= slack(threshold, tolerance::kCutViolation)) return false;
    for (const auto& [j, value] : entries) {
      if (columns_[j].lower == columns_[j].upper) continue;
      const double share = std::abs(value) / need;
      double& weight = weights_[{j, value > 0}];
      weight =
          std::max({weight, columns_[j].integer ? std::min(1.0, share) : share, 1 / tolerance::kCutRange});
    }
    return weights_.size() <= kLongestOptimalityCut;
  }

  Row cut() const {
    Row cut{{}, 1};
    for (const auto& [place, weight] : weights_) {
      const auto [j, from_lower] = place;
      if (cut.entries.empty() || cut.entries.back().index != j) cut.entries.push_back({j, 0});
      cut.entries.back().value += from_lower ? weight : -weight;
      cut.lower += from_lower ? weight * columns_[j].lower : -weight * columns_[j].upper;
    }
    std::erase_if(cut.entries, [](const Entry& entry) { return entry.value == 0; });
    cut.lower -= slack(cut.lower, tolerance::kRoundoff);
    return cut;
  }

 private:
  std::span<const Column> columns_;
  std::map<std::pair<int, bool>, double> weights_;
};

/// `loads` are those that moving column j by `step` puts on the limits.
std::optional<Row> cut_of_move(const FollowerBlock& follower, int j, double step, const SparseVector& loads,
                               std::span<const Column> columns) {
  const Column& own = follower.block.milp.columns[j];
  TermUnion terms(columns);
  const double bound = step > 0 ? own.upper : -own.lower;
  if (std::isfinite(bound)) {
    const bool useful = terms.add({{follower.column(j), step}}, bound);
    if (!useful) return std::nullopt;
  }
  for (const auto& [k, load] : loads) {
    const Limit& limit = follower.limits[k];
    if (limit.leader.size() + limit.follower.size() > kLongestOptimalityCut) return std::nullopt;
    SparseVector entries = limit.leader;
    for (const auto& [other, value] : limit.follower) entries.push_back({follower.column(other), value});
    const bool useful =
        terms.add(entries, limit.breaking_value(limit.activity, load) - limit.tender.constant);
    if (!useful) return std::nullopt;
  }
  return terms.cut();
}

class LocalOptimality final : public Separator {
 public:
  explicit LocalOptimality(BlockSearch& block)
      : Separator(block), waiting_(local_optimality_cuts(block.follower, block.columns)) {}

  bool separate(const Turn& turn) override {
    return !waiting_.empty() && turn.spend([&] { return add_violated(turn.node); });
  }

 private:
  bool add_violated(Node& node) {
    constexpr double kClearViolation = 0.05;
    for (const Row& cut : waiting_) block_.work += 5 + std::ssize(cut.entries);
    const auto met = [&](const Row& cut) {
      return dot(cut.entries, node.point()) >= cut.lower - kClearViolation;
    };
    const auto violated = std::stable_partition(waiting_.begin(), waiting_.end(), met);
    const bool any = violated != waiting_.end();
    for (auto cut = violated; cut != waiting_.end(); ++cut) node.add_cut(std::move(*cut), Scope::Global);
    waiting_.erase(violated, waiting_.end());
    return any;
  }

  std::vector<Row> waiting_;  ///< The cuts that the tree does not have yet.
};

}  // namespace

const SeparatorPlugin kLocalOptimality{{"local-optimality", Technique::Kind::Cut},
                                       SeparatorPlugin::Phase::LinearCuts,
                                       for_every_block<LocalOptimality>,
                                       {0.01, 0.2}};

std::vector<Row> local_optimality_cuts(const FollowerBlock& follower, std::span<const Column> columns) {
  const std::vector<Column>& own = follower.block.milp.columns;
  const auto step_of = [&](int j) { return own[j].cost < 0 ? 1.0 : -1.0; };
  std::vector<SparseVector> loads(own.size());
  for (int k = 0; k < std::ssize(follower.limits); ++k) {
    for (const auto& [j, value] : follower.limits[k].follower) {
      if (value * step_of(j) > 0) loads[j].push_back({k, value * step_of(j)});
    }
  }
  std::vector<Row> cuts;
  for (int j = 0; j < std::ssize(own); ++j) {
    if (!own[j].integer || own[j].cost == 0) continue;
    std::optional<Row> cut = cut_of_move(follower, j, step_of(j), loads[j], columns);
    if (cut && !cut->entries.empty()) cuts.push_back(std::move(*cut));
  }
  return cuts;
}

}  // namespace twostage::branch_and_cut
