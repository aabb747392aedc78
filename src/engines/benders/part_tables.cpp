#include "engines/benders/part_tables.h"

#include "oracle/cached_milp.h"

namespace twostage::benders {
namespace {

constexpr long kWorkPerRowOfAnEntry = 60;

bool is_unfixed(const Column& column) {
  return column.lower < column.upper;
}

void set_links(const Part& part, std::uint32_t values, std::span<double> decision) {
  for (std::size_t k = 0; k < part.links.size(); ++k) decision[part.links[k]] = values >> k & 1;
}

std::vector<TableEntry> allowed_entries(const Problem& problem, const Part& part,
                                        std::span<double> decision) {
  const auto is_known = [&](const Entry& entry) {
    return !is_unfixed(problem.core.columns[entry.index]) ||
           std::ranges::binary_search(part.links, entry.index);
  };
  std::vector<Row> rows;
  std::ranges::copy_if(std::span(problem.core.rows).first(problem.leader_rows), std::back_inserter(rows),
                       [&](const Row& row) { return std::ranges::all_of(row.entries, is_known); });
  std::vector<TableEntry> entries;
  for (std::uint32_t values = 0; values < 1U << part.links.size(); ++values) {
    set_links(part, values, decision);
    if (std::ranges::all_of(rows, [&](const Row& row) { return holds(row, decision); }))
      entries.push_back({values});
  }
  return entries;
}

Milp milp_of(const Stage& stage, const Part& part) {
  Milp milp;
  for (const int j : part.columns) milp.add_column(stage.columns()[j]);
  for (const int i : part.rows) {
    const StageRow& own = stage.all_rows()[i];
    Row row{{}, own.lower, own.upper};
    for (const auto& [j, value] : own.follower) {
      const auto place = std::ranges::lower_bound(part.columns, j) - part.columns.begin();
      if (value != 0) row.entries.push_back({static_cast<int>(place), value});
    }
    milp.add_row(std::move(row));
  }
  return milp;
}

/// One part's cost in one scenario at a time, remembered by the sides of its rows.
class PartCosts {
 public:
  PartCosts(const Run& run, const Part& part)
      : part_(part),
        differ_(run.structure.random_recourse || run.structure.random_costs || run.structure.random_bounds),
        stage_(run.problem),
        solver_(run.stop, nullptr),
        sides_(part.rows.size()) {}

  void select(int scenario) {
    stage_.select(scenario);
    const auto open_sides = [&] {
      std::vector<bool> open;
      for (const int i : part_.rows)
        open.insert(open.end(),
                    {std::isinf(stage_.all_rows()[i].lower), std::isinf(stage_.all_rows()[i].upper)});
      return open;
    }();
    if (!differ_ && open_sides == open_sides_) return;
    open_sides_ = open_sides;
    solver_.load(scenario, milp_of(stage_, part_), std::vector(part_.rows.size(), false));
    known_.clear();
  }

  /// Infinite where there is no solution, and nothing where there is no answer.
  std::optional<double> at(std::span<const double> decision) {
    constexpr std::size_t kMostKnown = 1 << 18;
    key_.clear();
    for (std::size_t k = 0; k < sides_.size(); ++k) {
      sides_[k] = sides_given(stage_.all_rows()[part_.rows[k]], decision);
      key_.push_back(sides_[k].lower);
      key_.push_back(sides_[k].upper);
    }
    if (const auto found = known_.find(key_); found != known_.end()) return found->second;
    const MilpResult result = solver_.solve(sides_, {});
    if (result.outcome != Outcome::Optimal && result.outcome != Outcome::Infeasible) return std::nullopt;
    if (known_.size() >= kMostKnown) known_.clear();
    return known_[key_] = result.outcome == Outcome::Optimal ? result.value : kInfinity;
  }

  long work() const { return solver_.work(); }

 private:
  const Part& part_;
  bool differ_;  ///< Whether the scenarios may differ in more than the sides.
  Stage stage_;
  CachedMilp solver_;
  std::vector<bool> open_sides_;
  std::vector<Interval> sides_;
  std::vector<double> key_;
  std::unordered_map<std::vector<double>, double, PointHash> known_;
};

}  // namespace

std::vector<Part> find_small_parts(const Task& task) {
  constexpr double kMostEntries = 1 << 20;
  const Stage stage(task.problem);
  std::vector<Part> parts;
  double entries = 0;
  for (StagePart& own : split_stage(stage, PartsOf::AllScenarios)) {
    Part part{std::move(own)};
    for (const int i : part.rows) {
      for (const Entry& entry : stage.all_rows()[i].leader) {
        if (is_unfixed(task.problem.core.columns[entry.index])) part.links.push_back(entry.index);
      }
    }
    std::ranges::sort(part.links);
    part.links.erase(std::unique(part.links.begin(), part.links.end()), part.links.end());
    entries += std::exp2(part.links.size());
    parts.push_back(std::move(part));
  }
  const auto linked = std::ranges::count_if(parts, [](const Part& part) { return !part.links.empty(); });
  return linked > 1 && entries <= kMostEntries ? parts : std::vector<Part>();
}

double table_work(const Problem& problem, std::span<const Part> parts) {
  double work = 0;
  for (const Part& part : parts)
    work += std::exp2(part.links.size()) * static_cast<double>(1 + part.rows.size());
  return work * kWorkPerRowOfAnEntry / 2 * problem.scenario_count();
}

std::optional<std::vector<TableEntry>> tabulate(const Run& run, const Part& part, long most_work,
                                                long& work) {
  const Problem& problem = run.problem;
  std::vector<double> decision(problem.leader_columns);
  for (int j = 0; j < problem.leader_columns; ++j)
    decision[j] = is_unfixed(problem.core.columns[j]) ? 0 : problem.core.columns[j].lower;
  std::vector<TableEntry> entries = allowed_entries(problem, part, decision);
  PartCosts costs(run, part);
  for (int s = 0; s < problem.scenario_count(); ++s) {
    costs.select(s);
    const double probability = problem.scenarios.probability(s);
    for (TableEntry& entry : entries) {
      set_links(part, entry.values, decision);
      const long before = costs.work();
      const std::optional<double> cost = costs.at(decision);
      work += costs.work() - before + kWorkPerRowOfAnEntry * std::ssize(part.rows);
      if (!cost || work > most_work) return std::nullopt;
      entry.cost = *cost == kInfinity ? kInfinity : entry.cost + probability * *cost;
    }
    std::erase_if(entries, [](const TableEntry& entry) { return entry.cost == kInfinity; });
    if (run.stop.requested()) return std::nullopt;
  }
  return entries;
}

}  // namespace twostage::benders
