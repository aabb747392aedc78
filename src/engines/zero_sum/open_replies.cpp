#include "engines/zero_sum/open_replies.h"

#include <algorithm>

#include "engines/blocks.h"

namespace twostage::zero_sum {

OpenReplies::OpenReplies(const Problem& problem, const Risk& risk) : problem_(problem), risk_(risk) {
  Stage stage(problem);
  for (int s = 0; s < problem.scenario_count(); ++s) {
    stage.select(s);
    first_parts_.push_back(parts_.size());
    fixed_costs_.push_back(fixed_cost(stage));
    for (LinkedBlock& block : linked_blocks(stage, problem)) {
      const std::vector<Column> columns = with_leader_costs(block, stage);
      CostFloor floor(columns, block.part_of(stage.follower_cost()));
      std::erase_if(block.sides, [](const RowSide& side) { return !side.links(); });
      block.milp.rows.clear();
      parts_.push_back({std::move(block), std::move(floor), box_bound(columns),
                        covering::ThreatPool(problem.leader_columns)});
    }
  }
  first_parts_.push_back(parts_.size());
}

bool OpenReplies::has_many_blocks() const {
  return std::ranges::count_if(parts_, [](const Part& part) { return !part.block.sides.empty(); }) > 1;
}

void OpenReplies::add(int scenario, std::span<const double> decision, const ColumnSet& moved,
                      std::span<const double> reply) {
  constexpr int kMostReplies = 4096;
  for (std::size_t k = first_parts_[scenario]; k < first_parts_[scenario + 1]; ++k) {
    Part& part = parts_[k];
    const std::vector<double> own = part.block.part_of(reply);
    covering::Threat threat{no_columns(problem_.leader_columns),
                            part.floor.at(-part.block.milp.objective(own))};
    covering::keep_open(part.block.sides, decision, own, threat.kept);
    work_ += 100 + 20 * std::ssize(part.block.sides) + 5 * std::ssize(own);
    // It is of no use beside one that costs as much, and has no other escapes.
    barred_ = no_columns(problem_.leader_columns);
    for (int j = 0; j < problem_.leader_columns; ++j) {
      if (moved.contains(j) || !threat.kept.contains(j)) barred_.insert(j);
    }
    const std::size_t rival = first_open(part, 0, moved, barred_);
    if (part.cost(rival) >= threat.cost) continue;
    if (part.replies.size() == kMostReplies) {
      part.replies.drop_oldest(kMostReplies / 2);
      for (int& t : part.dearest_first) t -= kMostReplies / 2;
      std::erase_if(part.dearest_first, [](int t) { return t < 0; });
    }
    const auto dearer = [&](int t) { return part.replies.cost(t) > threat.cost; };
    part.dearest_first.insert(std::ranges::partition_point(part.dearest_first, dearer), part.replies.size());
    part.replies.add(threat, moved);
  }
}

/// From `rank` on, the first reply that is open after `moved`, and that none of `barred` escapes.
std::size_t OpenReplies::first_open(const Part& part, std::size_t rank, const ColumnSet& moved,
                                    const ColumnSet& barred) {
  for (; rank < part.dearest_first.size(); ++rank) {
    const int t = part.dearest_first[rank];
    work_ += 1 + std::ssize(barred.words);
    if (!part.replies.escapes(t).meets(barred) && part.replies.premises(t).lies_in(moved)) break;
  }
  return rank;
}

/// What the threat loses if it is to withstand `column` too. It stops counting beyond `most`.
double OpenReplies::loss_by(int column, const ColumnSet& moved, double most) {
  changes_.clear();
  barred_.insert(column);
  double loss = 0;
  for (auto part = parts_.begin(); part != parts_.end() && loss <= most; ++part) {
    const double weight = weights_[part->block.scenario];
    work_ += 5;
    if (weight == 0 || part->chosen == part->dearest_first.size()) continue;
    const std::size_t rank = first_open(*part, part->chosen, moved, barred_);
    if (rank == part->chosen) continue;
    changes_.emplace_back(&*part, rank);
    loss += weight * (part->cost(part->chosen) - part->cost(rank));
  }
  barred_.erase(column);
  return loss;
}

/// Withstands as many of `open` as `margin` pays for, the cheapest first. Returns what is left of it.
double OpenReplies::withstand(const ColumnSet& moved, const ColumnSet& open, double margin) {
  std::vector<std::pair<double, int>> affordable;
  open.without(moved).for_each([&](int j) {
    const double loss = loss_by(j, moved, margin);
    if (loss <= margin) affordable.emplace_back(loss, j);
  });
  std::ranges::sort(affordable);
  for (const auto& [alone, j] : affordable) {
    const double loss = loss_by(j, moved, margin);
    if (loss > margin) continue;
    margin -= loss;
    barred_.insert(j);
    for (const auto& [part, rank] : changes_) part->chosen = rank;
  }
  return margin;
}

double OpenReplies::least_cost(const ColumnSet& moved) {
  costs_ = fixed_costs_;
  for (Part& part : parts_) {
    part.chosen = first_open(part, 0, moved, moved);
    costs_[part.block.scenario] += part.cost(part.chosen);
  }
  work_ += 30 + 5 * std::ssize(parts_);
  return risk_.measure(problem_.scenarios, costs_);
}

double OpenReplies::ask(Oracle& oracle, std::span<const double> decision, const ColumnSet& moved,
                        double enough) {
  constexpr int kMostSums = 16;  // for one decision
  const int scenarios = problem_.scenario_count();
  double cost = least_cost(moved);
  kRecombinedReplies.record(cost >= enough);
  for (int asked = 1; cost < enough && asked <= scenarios; ++asked) {
    next_scenario_ = (next_scenario_ + 1) % scenarios;
    const Answer answer = oracle.best_reply(next_scenario_, decision);
    if (answer.outcome != Outcome::Optimal) return -kInfinity;
    add(next_scenario_, decision, moved, answer.reply.decisions);
    if (asked == scenarios || asked % (1 + scenarios / kMostSums) == 0) cost = least_cost(moved);
  }
  return cost;
}

covering::Threat OpenReplies::threat(const ColumnSet& moved, const ColumnSet& open, double enough) {
  barred_ = moved;
  const double cost = risk_.measure(problem_.scenarios, costs_);
  // The worst weights for these costs bound the measure of any others.
  weights_ = risk_.weights(problem_.scenarios, costs_);
  const double margin = std::isfinite(enough) ? withstand(moved, open, cost - enough) : kInfinity;
  covering::Threat threat{no_columns(problem_.leader_columns), margin < kInfinity ? enough + margin : cost};
  for (const Part& part : parts_) {
    if (weights_[part.block.scenario] == 0 || part.chosen == part.dearest_first.size()) continue;
    threat.kept |= part.replies.escapes(part.dearest_first[part.chosen]);
    threat.kept |= part.replies.premises(part.dearest_first[part.chosen]);
  }
  return threat;
}

}  // namespace twostage::zero_sum
