#include "solve/value_function.h"

#include <fmt/core.h>

#include <numeric>

#include "model/scenario_tree.h"
#include "oracle/functions/dual_function.h"
#include "oracle/functions/primal_function.h"
#include "oracle/oracle.h"
#include "util/error.h"
#include "util/log.h"

namespace twostage {
namespace {

constexpr double kMostPoints = 1e6;
/// Keeps a tree within memory. A dual function that is cut short is still a lower bound.
constexpr long kMostTreeSolves = 100'000;
/// A rise that keeps kJumpShare of its size while its interval is halved kHalvings times is a jump.
constexpr int kHalvings = 10;
constexpr double kJumpShare = 0.02;
constexpr double kUnknown = std::numeric_limits<double>::quiet_NaN();

int index_of(const std::vector<std::string>& names, const std::string& name, const char* kind) {
  const auto place = std::find(names.begin(), names.end(), name);
  if (place == names.end()) throw InputError(fmt::format("the model has no {} named {}", kind, name));
  return static_cast<int>(place - names.begin());
}

void take_as_second_stage(Problem& problem) {
  problem.leader_columns = problem.leader_rows = problem.coupling_rows = 0;
  problem.follower_maximises = problem.leader_maximises;
  problem.follower_cost.clear();
  for (const Column& column : problem.core.columns) problem.follower_cost.push_back(column.cost);
}

void move_side_to_zero(const Row& in_core, int row, Scenario& scenario) {
  Interval sides{in_core.lower, in_core.upper};
  for (const Change& change : scenario.changes) {
    if (change.row == row && change.kind == Change::Kind::RowLower) sides.lower = change.value;
    if (change.row == row && change.kind == Change::Kind::RowUpper) sides.upper = change.value;
  }
  const double side = sides.upper < kInfinity ? sides.upper : sides.lower > -kInfinity ? sides.lower : 0;
  scenario.changes.push_back({Change::Kind::RowLower, row, -1, sides.lower - side});
  scenario.changes.push_back({Change::Kind::RowUpper, row, -1, sides.upper - side});
}

/// Gives `problem` a last leader column that is the right-hand side of each of `rows`: its upper side if it
/// has one. A range keeps its width, and each scenario the rest of its changes.
void make_side_a_column(Problem& problem, const std::vector<int>& rows) {
  const int added = problem.leader_columns;
  for (Scenario& scenario : problem.scenarios) {
    for (Change& change : scenario.changes) change.column += change.column >= added ? 1 : 0;
    for (const int row : rows) move_side_to_zero(problem.core.rows[row], row, scenario);
  }
  for (Row& other : problem.core.rows) {
    for (Entry& entry : other.entries) entry.index += entry.index >= added ? 1 : 0;
  }
  for (const int row : rows) {
    SparseVector& entries = problem.core.rows[row].entries;
    entries.insert(
        std::partition_point(entries.begin(), entries.end(), [&](Entry e) { return e.index < added; }),
        {added, -1});
  }
  problem.core.columns.insert(problem.core.columns.begin() + added, {-kInfinity, kInfinity});
  ++problem.leader_columns;
  problem.scenario_tree.reset();
}

/// The row of that name. From the third period on, the core has the copies NAME.1, NAME.2, … instead.
std::vector<int> rows_named(const Problem& problem, const std::string& name) {
  const std::vector<std::string>& names = problem.row_names;
  if (problem.scenario_tree && std::find(names.begin(), names.end(), name) == names.end()) {
    for (const ScenarioTree::Period& period : problem.scenario_tree->periods) {
      for (const int first : period.rows) {
        if (names[first] != name + ".1") continue;
        std::vector<int> copies(period.nodes);
        std::iota(copies.begin(), copies.end(), first);
        return copies;
      }
    }
  }
  return {index_of(names, name, "row")};
}

/// Says where the first-stage columns that bear on the table are held, since the user has not.
void warn_of_default_decision(const Problem& problem, const std::vector<double>& leader, int varied) {
  const Structure structure = analyse(problem);
  std::vector<int> held = structure.linking_columns;
  held.insert(held.end(), structure.coupled_columns.begin(), structure.coupled_columns.end());
  std::erase(held, varied);
  if (held.empty()) return;
  log::warn(
      "the first stage is fixed as near to zero as its bounds allow, as in {} = {}; to fix it elsewhere, "
      "give --start a solution, such as that of `twostage solve -o best.json`",
      problem.column_names[held.front()], leader[held.front()]);
}

/// The problem in which the argument is a leader column.
struct Slice {
  Problem problem;
  std::vector<double> leader;
  int column = 0;
};

Slice make_slice(const Problem& problem, const Options& options, const ValueRequest& request) {
  Slice slice{problem};
  if (analyse(problem).single_stage) take_as_second_stage(slice.problem);
  for (int j = 0; j < slice.problem.leader_columns; ++j) {
    const Column& column = problem.core.columns[j];
    slice.leader.push_back(options.start.empty() ? std::min(std::max(0.0, column.lower), column.upper)
                                                 : options.start[j]);
  }
  if (request.over_column) {
    slice.column = index_of(problem.column_names, request.name, "column");
    if (slice.column < slice.problem.leader_columns) return slice;
    throw InputError(
        fmt::format("the column {} belongs to the second stage; name one of the first", request.name));
  }
  const std::vector<int> rows = rows_named(problem, request.name);
  if (rows.front() < slice.problem.leader_rows) {
    throw InputError(
        fmt::format("the row {} belongs to the first stage; name one of the second", request.name));
  }
  slice.column = slice.problem.leader_columns;
  slice.leader.push_back(0);
  make_side_a_column(slice.problem, rows);
  return slice;
}

std::vector<double> grid(const ValueRequest& request) {
  const auto finite = [](double value) { return std::isfinite(value); };
  if (!finite(request.from) || !finite(request.to) || request.to < request.from) {
    throw InputError("--from and --to must be finite, and --from at most --to");
  }
  if (!finite(request.step) || request.step <= 0) throw InputError("--step must be positive");
  if (!std::all_of(request.at.begin(), request.at.end(), finite)) throw InputError("--at must be finite");
  const double steps = round_down((request.to - request.from) / request.step);
  if (steps >= kMostPoints)
    throw InputError("the table would have over a million points; take a larger --step");
  std::vector<double> arguments;
  const double size = std::max(std::abs(request.from), std::abs(request.to));
  // Rounding to 14 digits makes three steps of 0.1 come to 0.3.
  const double scale = std::pow(10.0, std::min(22.0, 14 - std::ceil(std::log10(size))));
  for (int k = 0; k <= steps; ++k) {
    arguments.push_back(std::rint((request.from + k * request.step) * scale) / scale + 0.0);
  }
  return arguments;
}

/// The four functions of a slice, minimised.
class SliceFunctions {
 public:
  SliceFunctions(Slice slice, const Options& options, const Stop& stop)
      : slice_(std::move(slice)),
        risk_(options.risk),
        structure_(analyse(slice_.problem)),
        oracle_({slice_.problem, structure_, options.pessimistic, stop}),
        stage_(slice_.problem),
        fixings_(slice_.problem.follower_columns(), Fixing::None),
        follower_(stage_, structure_, fixings_, Player::Follower, stop),
        duals_(slice_.problem.scenario_count()),
        primals_(slice_.problem.scenario_count()) {}

  const Problem& problem() const { return slice_.problem; }

  /// Makes the dual and primal functions exact at `argument`.
  void solve_at(double argument) {
    slice_.leader[slice_.column] = argument;
    for (int s = 0; s < problem().scenario_count(); ++s) {
      stage_.select(s);
      duals_[s].refine(follower_, slice_.leader, kInfinity, {.solves = kMostTreeSolves});
      const Answer best = oracle_.best_reply(s, slice_.leader);
      if (best.outcome == Outcome::Optimal) primals_[s].add(follower_, best.reply.decisions);
    }
  }

  double value(double argument) {
    return measure(argument,
                   [&](int s) { return cost(oracle_.best_reply(s, slice_.leader), &Reply::follower_cost); });
  }
  double reaction(double argument) {
    return measure(argument,
                   [&](int s) { return cost(oracle_.reaction(s, slice_.leader), &Reply::leader_cost); });
  }
  double lower(double argument) {
    return measure(argument, [&](int s) { return duals_[s].at(slice_.leader); });
  }
  double upper(double argument) {
    return measure(argument, [&](int s) {
      stage_.select(s);
      return primals_[s].at(follower_, slice_.leader);
    });
  }

 private:
  static double cost(const Answer& answer, double Reply::*which) {
    if (answer.outcome == Outcome::Optimal) return answer.reply.*which;
    if (answer.outcome == Outcome::Infeasible) return kInfinity;
    return answer.outcome == Outcome::Unbounded ? -kInfinity : kUnknown;
  }

  template <typename OfScenario>
  double measure(double argument, const OfScenario& of_scenario) {
    slice_.leader[slice_.column] = argument;
    std::vector<double> costs;
    for (int s = 0; s < problem().scenario_count(); ++s) {
      costs.push_back(of_scenario(s));
      if (!(costs.back() < kInfinity)) return costs.back();
    }
    return risk_.measure(problem().scenarios, costs);
  }

  Slice slice_;
  const Risk& risk_;
  Structure structure_;
  Oracle oracle_;
  Stage stage_;
  std::vector<Fixing> fixings_;
  StageLp follower_;
  std::vector<DualFunction> duals_;
  std::vector<PrimalFunction> primals_;
};

/// Whether `function` jumps between two points, or leaves its domain there. It follows the half in which the
/// function changes more, until that is straight or too narrow to be anything but a jump.
bool jumps(SliceFunctions& functions, double (SliceFunctions::*function)(double),
           std::pair<double, double> left, std::pair<double, double> right) {
  if (!std::isfinite(left.second) || !std::isfinite(right.second)) return left.second != right.second;
  const double rise = std::abs(right.second - left.second);
  const double negligible = slack(left.second, tolerance::kCutViolation);
  if (rise <= negligible) return false;
  for (int halving = 0; halving < kHalvings; ++halving) {
    const double argument = (left.first + right.first) / 2;
    const std::pair middle(argument, (functions.*function)(argument));
    if (!std::isfinite(middle.second)) return true;
    const double before = middle.second - left.second;
    const double after = right.second - middle.second;
    if (std::abs(before - after) <= negligible && halving > 0) return false;
    (std::abs(before) > std::abs(after) ? right : left) = middle;
  }
  return std::abs(right.second - left.second) > std::max(negligible, kJumpShare * rise);
}

void to_user_sense(const Problem& problem, ValuePoint& point) {
  if (problem.follower_maximises) std::swap(point.lower, point.upper);
  for (double* const value : {&point.value, &point.lower, &point.upper}) {
    *value = problem.user_follower_objective(*value);
  }
  point.reaction = (problem.leader_maximises ? -point.reaction : point.reaction) + 0.0;
}

}  // namespace

ValueTable tabulate_value_function(const Problem& problem, const Options& options,
                                   const ValueRequest& request, const Stop& stop) {
  const std::vector<double> arguments = grid(request);
  Slice slice = make_slice(problem, options, request);
  if (options.start.empty()) warn_of_default_decision(problem, slice.leader, slice.column);
  SliceFunctions functions(std::move(slice), options, stop);
  for (const double argument : request.at) functions.solve_at(argument);
  ValueTable table{request.name, request.over_column, request.at};
  for (const double argument : arguments) {
    ValuePoint point{argument, functions.value(argument), functions.reaction(argument),
                     functions.lower(argument), functions.upper(argument)};
    if (!table.points.empty()) {
      const ValuePoint& last = table.points.back();
      point.value_jumps =
          jumps(functions, &SliceFunctions::value, {last.argument, last.value}, {argument, point.value});
      point.reaction_jumps = jumps(functions, &SliceFunctions::reaction, {last.argument, last.reaction},
                                   {argument, point.reaction});
    }
    if (stop.requested()) break;
    table.points.push_back(point);
  }
  for (ValuePoint& point : table.points) to_user_sense(functions.problem(), point);
  return table;
}

}  // namespace twostage
