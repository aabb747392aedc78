#include "solve/plan.h"

#include <fmt/core.h>

#include "engines/benders/benders.h"
#include "engines/benders/techniques.h"
#include "engines/branch_and_cut/engine.h"
#include "engines/capacity/capacity.h"
#include "engines/complementarity/engine.h"
#include "engines/extensive/engine.h"
#include "engines/interdiction/interdiction.h"
#include "engines/margin/engine.h"
#include "engines/nested/engine.h"
#include "engines/value_function/engine.h"
#include "engines/zero_sum/engine.h"
#include "model/lower_levels.h"
#include "solve/multilevel.h"
#include "util/error.h"

namespace twostage {
namespace {

/// `auto` takes the first rule that applies and whose engine has no obstacle. The faster engines come first.
struct Rule {
  const Engine& engine;
  bool (*applies)(const Task&);
  const char* reason;
  bool rests_on_structure = false;
};

constexpr bool kOnStructure = true;

bool has_lower_levels(const Task& task) {
  return task.problem.lower_levels != nullptr;
}

bool has_prices(const Task& task) {
  return task.problem.prices != nullptr;
}

std::vector<Rule> rules() {
  return {
      {multilevel_engine(), has_lower_levels, "there are more than two decision makers"},
      {complementarity::prices_engine(), has_prices, "there are products or shadow prices"},
      {margin::engine(), margin::is_needed, "continuous decisions feed an integer follower"},
      {interdiction_engine(), suits_interdiction, "the leader's binary columns take items from the follower",
       kOnStructure},
      {zero_sum::engine(), zero_sum::suits, "binary attacks on a follower in a zero-sum game", kOnStructure},
      {capacity_engine(), suits_capacity, "continuous decisions feed an integer second stage of small blocks",
       kOnStructure},
      {extensive::engine(), [](const Task& task) { return task.structure.single_stage; },
       "this is an ordinary MILP, with no second stage"},
      {nested::engine(), repays_decomposition, "the stages after the first are a tree of LPs"},
      {kLShapedEngine, repays_decomposition, "this is a stochastic LP of some size"},
      {extensive::engine(), extensive::is_small, "the recourse problem is small when written as one program"},
      {kBendersEngine, decomposes_in_part,
       "the scenarios' LPs give a bound and a solution far sooner than the equivalent"},
      {extensive::engine(), extensive::has_weak_decomposition,
       "the recourse is integer and a linking column is continuous"},
      {value_function::engine(), value_function::has_few_tenders,
       "the follower packs, and sees the leader through few rows", kOnStructure},
      {kBendersEngine, has_scenarios_and_integer_links, "the scenarios depend on integer columns alone"},
      {kBendersEngine, has_large_lp_recourse, "the recourse is an LP, with many scenarios"},
      {extensive::engine(),
       [](const Task& task) { return task.structure.recourse && task.structure.lp_follower; },
       "the recourse is an LP, and no decomposition suits it"},
      {complementarity::engine(), complementarity::has_many_decisions,
       "the follower is an LP, and the linking columns take many values"},
      {branch_and_cut::engine(), [](const Task&) { return true; }, "it solves the general bilevel problem"},
  };
}

/// Refuses the class in which an optimum need not exist.
void require_optimum(const Task& task) {
  const auto& link = task.structure.continuous_link;
  if (!margin::is_needed(task)) return;
  if (task.options.margin > 0) {
    if (const auto obstacle = margin::engine().obstacle(task)) throw InputError(*obstacle);
    if (task.options.engine == "auto" || task.options.engine == margin::engine().name) return;
    throw InputError("the engine " + task.options.engine + " does not support --margin");
  }
  throw InputError(fmt::format(
      "the leader's column {} is continuous and appears in the follower's row {}, and the follower has "
      "integer columns, so an optimum need not exist; give --margin E, such as 1e-4, to leave out the "
      "decisions that close a better reply by less than E, or make the column integer",
      task.problem.column_names[link->column], task.problem.row_names[link->row]));
}

/// The other engines would take the lower levels for one follower.
void require_multilevel_engine(const Task& task) {
  const Engine& engine = multilevel_engine();
  if (const auto obstacle = engine.obstacle(task)) throw InputError(*obstacle);
  if (task.options.engine != "auto" && task.options.engine != engine.name)
    require_two_levels(task.problem, "the engine " + task.options.engine);
}

/// The other engines would overlook the products.
void require_engine_for_prices(const Task& task) {
  const auto refuse = [](const std::string& feature, const std::string& advice) {
    throw InputError(fmt::format("{} is not supported with products or shadow prices; {}", feature, advice));
  };
  if (task.options.pessimistic)
    refuse("--pessimistic",
           "an optimum need not exist there, so solve without it, and lower the prices a little to break the "
           "ties");
  if (task.problem.scenario_tree) refuse("a third period", "write the later periods into the second stage");
  if (margin::is_needed(task)) {
    const auto& [column, row] = *task.structure.continuous_link;
    refuse(fmt::format("the continuous column {} in the row {} of an integer follower",
                       task.problem.column_names[column], task.problem.row_names[row]),
           "make the column integer");
  }
  const std::string& wanted = task.options.engine;
  if (wanted != "auto" && wanted != complementarity::prices_engine().name &&
      wanted != complementarity::engine().name)
    refuse("the engine " + wanted, "leave out --engine");
}

void require_class(const Task& task) {
  if (has_lower_levels(task)) return require_multilevel_engine(task);
  if (has_prices(task)) return require_engine_for_prices(task);
  require_optimum(task);
}

/// With few scenarios, either Benders or the deterministic equivalent may be far ahead, and their roots tell
/// which.
bool races_equivalent(const Task& task) {
  constexpr int kFewScenarios = 10;
  return task.structure.recourse && task.structure.lp_follower && !benders::needs_integer_decisions(task) &&
         (task.problem.scenario_count() <= kFewScenarios || extensive::has_few_rows(task.problem));
}

/// Branch and cut has the far stronger cuts on a follower with an objective of its own, but one LP for all
/// scenarios.
bool races_branch_and_cut(const Task& task) {
  constexpr int kFewScenarios = 10;
  constexpr int kFewRows = 10'000;
  const int scenarios = task.problem.scenario_count();
  return !task.structure.recourse && scenarios <= kFewScenarios &&
         task.problem.core.row_count() <= kFewRows / scenarios && !branch_and_cut::engine().obstacle(task);
}

std::vector<Turn> opening_turns(const Task& task, const Engine& first) {
  constexpr long kTrialNodes = 100;
  constexpr long kBilevelTrialNodes = 2000;
  if (task.options.engine == "auto" && &first == &kBendersEngine && races_equivalent(task))
    return {{&first, kTrialNodes}, {.engine = &extensive::engine(), .must_lead = true}, {&first}};
  if (task.options.engine == "auto" && &first == &kBendersEngine && races_branch_and_cut(task))
    return {{&first, kBilevelTrialNodes}, {.engine = &branch_and_cut::engine(), .must_lead = true}, {&first}};
  return {{&first}};
}

/// The general engines, which can finish what `first` has begun.
std::vector<const Engine*> successors(const Task& task, const Engine& first) {
  if (has_lower_levels(task) || has_prices(task) || margin::is_needed(task)) return {};
  std::vector<const Engine*> engines{&branch_and_cut::engine(), &complementarity::engine()};
  if (task.problem.scenario_count() > 1) engines.push_back(&extensive::engine());
  if (task.structure.recourse) engines = {&extensive::engine(), &kBendersEngine};
  constexpr double kMostEquivalentRows = 1e6;
  const double rows = 1.0 * task.problem.scenario_count() * task.problem.core.row_count();
  if (task.structure.recourse && !task.problem.scenario_tree && rows > kMostEquivalentRows)
    std::ranges::reverse(engines);
  std::erase_if(engines, [&](const Engine* engine) { return engine == &first || engine->obstacle(task); });
  return engines;
}

}  // namespace

std::vector<const Engine*> all_engines() {
  std::vector<const Engine*> engines;
  for (const Rule& rule : rules()) {
    if (std::find(engines.begin(), engines.end(), &rule.engine) == engines.end())
      engines.push_back(&rule.engine);
  }
  return engines;
}

Plan plan_for(const Task& task) {
  require_class(task);
  const std::string& wanted = task.options.engine;
  std::string refusal = "there is no engine named " + wanted;
  for (const Rule& rule : rules()) {
    if (wanted == "auto" ? !rule.applies(task) : wanted != rule.engine.name) continue;
    if (const Obstacle obstacle = rule.engine.obstacle(task)) {
      refusal = fmt::format("the engine {} cannot solve this problem: {}", rule.engine.name, *obstacle);
      continue;
    }
    Plan plan{opening_turns(task, rule.engine), wanted == "auto" ? rule.reason : "it was asked for",
              rule.rests_on_structure};
    for (const Engine* engine : successors(task, rule.engine)) plan.turns.push_back({engine});
    return plan;
  }
  throw InputError(refusal);
}

std::vector<PassedOver> passed_over(const Task& task) {
  // These classes have one engine each, and so no choice.
  const auto has_own_class = [](const Engine& engine) {
    return &engine == &multilevel_engine() || &engine == &complementarity::prices_engine() ||
           &engine == &margin::engine();
  };
  const Engine& chosen = plan_for(task).first();
  if (task.options.engine != "auto" || has_own_class(chosen)) return {};
  std::vector<PassedOver> passed;
  for (const Rule& rule : rules()) {
    if (&rule.engine == &chosen && rule.applies(task)) break;
    const bool listed = std::ranges::find(passed, rule.engine.name, &PassedOver::engine) != passed.end();
    if (listed || &rule.engine == &chosen || has_own_class(rule.engine)) continue;
    passed.push_back({rule.engine.name,
                      rule.engine.obstacle(task).value_or(fmt::format("it pays where {}", rule.reason))});
  }
  return passed;
}

}  // namespace twostage
