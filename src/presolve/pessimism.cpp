#include "presolve/pessimism.h"

#include "presolve/decimal.h"

namespace twostage::reduction {
namespace {

/// The widest range of a new objective, in its own steps, that the LPs tell apart with ease.
constexpr double kMostTieBreakingSteps = 1e8;
constexpr std::size_t kMostFollowerCopies = 3;

/// A form in the follower's columns as coprime whole numbers, or nothing where its values do not move in
/// steps.
std::optional<SparseVector> in_steps(SparseVector form, std::span<const Column> columns) {
  const double step = activity_step(form, columns);
  if (step == 0) return std::nullopt;
  // The step is a quotient in floating point, so the proportions are checked on the decimals.
  const double first = form.empty() ? 0 : form.front().value;
  for (auto& [j, value] : form) {
    const double steps = std::rint(value / step);
    if (exact_product(steps, first) != exact_product(value, std::rint(first / step))) return std::nullopt;
    value = steps;
  }
  return form;
}

double range_of(const SparseVector& form, std::span<const Column> columns) {
  double range = 0;
  for (const auto& [j, value] : form) range += std::abs(value) * (columns[j].upper - columns[j].lower);
  return range;
}

SparseVector times(SparseVector form, double factor) {
  for (Entry& entry : form) entry.value *= factor;
  return form;
}

/// K·d − g by follower column, for `own` in steps. Empty where all best replies have the same g·y anyway.
std::optional<std::vector<double>> tie_breaking_costs(const Problem& problem, const SparseVector& own,
                                                      const SparseVector& g) {
  const auto& columns = problem.core.columns;
  const std::optional<SparseVector> strain = in_steps(g, columns);
  if (!strain) return std::nullopt;
  if (g.empty() || *strain == own || *strain == times(own, -1)) return std::vector<double>{};
  const double weight = std::floor(range_of(*strain, columns)) + 1;
  if (!(weight * std::max(1.0, range_of(own, columns)) <= kMostTieBreakingSteps)) return std::nullopt;
  std::vector<double> costs(problem.follower_columns());
  for (const auto& [j, steps] : own) costs[j - problem.leader_columns] = weight * steps;
  for (const auto& [j, steps] : *strain) costs[j - problem.leader_columns] -= steps;
  return costs;
}

/// A follower that strains one side of a coupling row.
struct Adversary {
  int row = 0;
  std::vector<double> costs;
};

std::optional<std::vector<Adversary>> find_adversaries(const Problem& problem, const SparseVector& own) {
  std::vector<Adversary> adversaries;
  for (int i = problem.leader_rows; i < problem.first_follower_row(); ++i) {
    const Row& row = problem.core.rows[i];
    SparseVector part = row.entries;
    std::erase_if(part, [&](const Entry& entry) { return entry.index < problem.leader_columns; });
    for (const double sign : {1.0, -1.0}) {
      if (std::isinf(sign > 0 ? row.upper : row.lower)) continue;
      auto costs = tie_breaking_costs(problem, own, times(part, sign));
      if (!costs) return std::nullopt;
      if (!costs->empty()) adversaries.push_back({i, std::move(*costs)});
      if (adversaries.size() > kMostFollowerCopies) return std::nullopt;
    }
  }
  return adversaries;
}

/// Whether the scenarios leave alone all that K and g rest on.
bool varies_only_in_follower_rows(const Problem& problem) {
  bool holds = true;
  problem.scenarios.for_each_change(
      [&](const Change& change) { holds = holds && change.row >= problem.first_follower_row(); });
  return holds;
}

/// Appends copies of a follower to a problem. The follower's rows stay last, and the first copy's come first.
class FollowerCopier {
 public:
  explicit FollowerCopier(Problem& problem)
      : problem_(problem),
        width_(problem.follower_columns()),
        height_(problem.core.row_count() - problem.first_follower_row()) {}

  void add(const Adversary& adversary) {
    const int shift = problem_.follower_columns();
    for (int j = problem_.leader_columns; j < problem_.leader_columns + width_; ++j) {
      Column copy = problem_.core.columns[j];
      copy.cost = 0;
      problem_.core.add_column(copy);
      problem_.column_names.push_back(problem_.column_names[j]);
    }
    problem_.follower_cost.insert(problem_.follower_cost.end(), adversary.costs.begin(),
                                  adversary.costs.end());
    add_follower_rows(shift);
    add_coupling_row(shifted(problem_.core.rows[adversary.row], shift), adversary.row);
  }

 private:
  int shifted(int column, int shift) const {
    return column < problem_.leader_columns ? column : column + shift;
  }

  Row shifted(Row row, int shift) const {
    for (Entry& entry : row.entries) entry.index = shifted(entry.index, shift);
    return row;
  }

  void add_follower_rows(int shift) {
    const int first = problem_.first_follower_row();
    const int row_shift = problem_.core.row_count() - first;
    for (int i = first; i < first + height_; ++i) {
      problem_.core.add_row(shifted(problem_.core.rows[i], shift));
      problem_.row_names.push_back(problem_.row_names[i]);
    }
    problem_.scenarios.edit_outcomes([&](Scenario& outcome) {
      for (const auto& [kind, row, column, value] : std::vector(outcome.changes)) {
        if (row < first + height_)
          outcome.changes.push_back({kind, row + row_shift, shifted(column, shift), value});
      }
    });
  }

  void add_coupling_row(Row row, int namesake) {
    const int place = problem_.first_follower_row();
    problem_.core.rows.insert(problem_.core.rows.begin() + place, std::move(row));
    problem_.row_names.insert(problem_.row_names.begin() + place, std::string(problem_.row_names[namesake]));
    ++problem_.coupling_rows;
    problem_.scenarios.edit_outcomes([](Scenario& outcome) {
      for (Change& change : outcome.changes) ++change.row;
    });
  }

  Problem& problem_;
  int width_;
  int height_;
};

}  // namespace

bool make_optimistic(Reduced& reduced) {
  Problem& problem = reduced.problem;
  if (!varies_only_in_follower_rows(problem)) return false;
  const auto own = in_steps(sparse(problem.follower_cost, problem.leader_columns), problem.core.columns);
  if (!own) return false;
  SparseVector leaders;
  for (int j = problem.leader_columns; j < problem.core.column_count(); ++j) {
    if (problem.core.columns[j].cost != 0) leaders.push_back({j, problem.core.columns[j].cost});
  }
  const auto costs = tie_breaking_costs(problem, *own, leaders);
  const auto adversaries = find_adversaries(problem, *own);
  if (!costs || !adversaries || (costs->empty() && adversaries->empty())) return false;
  if (!costs->empty()) problem.follower_cost = *costs;
  FollowerCopier copier(problem);
  for (const Adversary& adversary : *adversaries) copier.add(adversary);
  reduced.pessimistic = false;
  reduced.follower_copies = static_cast<int>(adversaries->size());
  reduced.tally["objectives that break ties"] = reduced.follower_copies + (costs->empty() ? 0 : 1);
  return true;
}

}  // namespace twostage::reduction
