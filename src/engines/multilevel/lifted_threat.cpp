#include "engines/multilevel/lifted_threat.h"

#include "search/milp_solver.h"
#include "search/tree.h"

namespace twostage::multilevel {
namespace {

/// The defender's free columns and the last level's, at what the levels below cost the defender.
Milp joint_problem(const Hierarchy& hierarchy, const Lifting& lifting) {
  const Level& own = hierarchy.level(lifting.level);
  const Level& last = hierarchy.level(lifting.level + 2);
  Milp milp{hierarchy.columns(), last.rows};
  for (int j = 0; j < last.first_column; ++j) {
    const bool free = j < own.end_column && lifting.free.contains(j);
    if (!free) milp.columns[j].lower = milp.columns[j].upper = lifting.point[j];
  }
  for (const auto& [j, cost] : own.objective) milp.columns[j].cost = j < own.end_column ? 0 : cost;
  return milp;
}

/// Whether one reply meets the last level's rows whatever the free columns do.
bool always_has_reply(Milp milp, int first_reply, const Stop& stop) {
  constexpr long kNodes = 20;
  for (Row& row : milp.rows) {
    const auto reply = std::ranges::lower_bound(row.entries, first_reply, {}, &Entry::index);
    const Interval tender = range_of({row.entries.begin(), reply}, milp.columns);
    row = {{reply, row.entries.end()}, row.lower - tender.lower, row.upper - tender.upper};
    if (row.lower > row.upper) return false;
  }
  for (Column& column : milp.columns) column.cost = 0;
  return !solve_milp(milp, stop, {.nodes = kNodes}).point.empty();
}

class Escapes final : public Handler {
 public:
  Escapes(const Lifting& lifting, double cutoff) : lifting_(lifting), cutoff_(cutoff), free_(lifting.free) {}

  /// The columns that have not become escapes.
  const ColumnSet& free() const { return free_; }
  bool gave_up() const { return gave_up_; }

  double cutoff() const override { return gave_up_ ? -kInfinity : cutoff_; }

  Verdict prepare(Node& node) override {
    for (const int j : escapes_) {
      if (node.lower()[j] < node.upper()[j]) node.tighten({j, lifting_.point[j], lifting_.point[j]});
      if (node.lower()[j] > lifting_.point[j] || node.upper()[j] < lifting_.point[j]) return Verdict::Close;
    }
    return Verdict::Continue;
  }

  Verdict enforce(Node& node) override {
    int move = -1;
    lifting_.free.for_each([&](int j) {
      if (node.point()[j] != lifting_.point[j]) move = j;
    });
    // With most columns for escapes, it is no better than a plain threat.
    gave_up_ = move < 0 || 2 * free_.size() < lifting_.free.size();
    if (gave_up_) return Verdict::Close;
    if (free_.contains(move)) escapes_.push_back(move);
    free_.erase(move);
    const double rest = lifting_.point[move];
    if (node.lower()[move] == node.upper()[move]) return Verdict::Close;
    node.tighten({move, rest, rest});
    return Verdict::Continue;
  }

 private:
  const Lifting& lifting_;
  double cutoff_;
  ColumnSet free_;
  std::vector<int> escapes_;
  bool gave_up_ = false;
};

}  // namespace

std::optional<covering::Threat> lift_threat(const Hierarchy& hierarchy, const Lifting& lifting,
                                            const Stop& stop, long& work) {
  constexpr long kWorkPerRow = 1000;
  const Level& own = hierarchy.level(lifting.level);
  Milp milp = joint_problem(hierarchy, lifting);
  work += kWorkPerRow * milp.row_count();
  if (!always_has_reply(milp, hierarchy.level(lifting.level + 2).first_column, stop)) return std::nullopt;
  for (const Row& row : own.rows) {
    if (!reaches(row, own.end_column)) milp.add_row(row);
  }
  const double step = objective_step(milp.columns);
  Tree tree(std::move(milp), {.work_limit = lifting.most_work, .objective_step = step}, stop);
  Escapes escapes(lifting, lifting.enough);
  const Termination ending = tree.solve(escapes).termination;
  work += tree.work();
  if (ending != Termination::Complete || escapes.gave_up()) return std::nullopt;
  covering::Threat threat{no_columns(own.end_column), lifting.enough};
  for (int j = 0; j < own.end_column; ++j) {
    if (!escapes.free().contains(j) && hierarchy.columns()[j].binary()) threat.kept.insert(j);
  }
  return threat;
}

}  // namespace twostage::multilevel
