#include "description.h"

#include <fmt/core.h>

#include <set>

#include "model/chance_constraints.h"
#include "model/lower_levels.h"
#include "model/origin.h"
#include "model/uncertainty_set.h"
#include "settings.h"
#include "solve/horizon/nested_risk.h"
#include "util/error.h"

namespace twostage::app {
namespace {

constexpr int kTypicalScenarios = 20;
constexpr int kNamesShown = 40;

Problem listed_or_sampled(const Instance& instance) {
  if (instance.horizon) return instance.problem;
  try {
    return enumerated(instance);
  } catch (const InputError&) {
    Problem problem = instance.problem;
    problem.scenarios = distribution_to_sample(instance).sample(kTypicalScenarios, 0);
    return problem;
  }
}

std::string counted(long count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

std::string kinds_of(std::span<const Column> columns) {
  const long all = std::ssize(columns);
  const long binary = std::ranges::count_if(columns, &Column::binary);
  const long integer = std::ranges::count_if(columns, &Column::integer);
  std::vector<std::string> kinds;
  for (const auto& [count, what] :
       {std::pair{binary, "binary"}, {integer - binary, "integer"}, {all - integer, "continuous"}}) {
    if (count > 0) kinds.push_back(count == all ? what : fmt::format("{} {}", count, what));
  }
  return counted(all, "column") + (kinds.empty() ? "" : " (" + joined(kinds, ", ") + ")");
}

const char* sense(bool maximises) {
  return maximises ? "maximises" : "minimises";
}

const char* alignment_name(Alignment alignment) {
  if (alignment == Alignment::Agreed) return "agreed";
  return alignment == Alignment::Opposed ? "opposed" : "different";
}

std::string randomness(const Structure& structure) {
  std::string text;
  for (const auto& [random, what] : {std::pair{structure.random_technology, "technology"},
                                     {structure.random_recourse, "recourse coefficients"},
                                     {structure.random_costs, "costs"},
                                     {structure.random_bounds, "bounds"}}) {
    if (random) text += (text.empty() ? ", with random " : ", ") + std::string(what);
  }
  return text;
}

/// One of more than two decision makers.
struct LevelItems {
  std::vector<Column> columns;
  std::vector<std::string> column_names;
  std::vector<std::string> row_names;
};

std::vector<LevelItems> items_by_level(const Problem& problem) {
  std::vector<LevelItems> levels(level_count(problem));
  for (int j = 0; j < problem.core.column_count(); ++j) {
    levels[column_level(problem, j)].columns.push_back(problem.core.columns[j]);
    levels[column_level(problem, j)].column_names.push_back(problem.column_names[j]);
  }
  for (int i = 0; i < problem.core.row_count(); ++i)
    levels[row_level(problem, i)].row_names.push_back(problem.row_names[i]);
  return levels;
}

void add_lower_level_lines(const Problem& problem, std::vector<std::string>& lines) {
  const std::vector<LevelItems> levels = items_by_level(problem);
  for (int k = 1; k < std::ssize(levels); ++k) {
    lines.push_back(
        labelled(fmt::format("Level {}", k + 1),
                 fmt::format("{}; {}, {}", sense(problem.lower_levels->objectives[k - 1].maximises),
                             kinds_of(levels[k].columns), counted(std::ssize(levels[k].row_names), "row"))));
  }
}

void add_price_lines(const Problem& problem, std::vector<std::string>& lines) {
  if (problem.origin && !problem.origin->followers.empty()) {
    std::vector<std::string> followers;
    for (const Origin::Follower& follower : problem.origin->followers)
      followers.push_back(fmt::format("{} ({})", follower.name, sense(follower.maximises)));
    lines.push_back(labelled("Followers' files", joined(followers, ", ")));
  }
  if (!problem.prices) return;
  const auto& [leader_products, follower_products, shadow_prices] = *problem.prices;
  if (!leader_products.empty() || !follower_products.empty())
    lines.push_back(labelled("Products", fmt::format("{} in the leader's objective, {} in the follower's",
                                                     leader_products.size(), follower_products.size())));
  if (!shadow_prices.empty())
    lines.push_back(labelled("Shadow prices", counted(std::ssize(shadow_prices), "column")));
}

void add_uncertainty_lines(const Problem& problem, std::vector<std::string>& lines) {
  if (const auto& set = problem.uncertainty_set) {
    std::vector<Column> columns;
    for (const int j : set->columns) columns.push_back(problem.core.columns[j]);
    lines.push_back(labelled("Uncertain", fmt::format("of the follower's: {}, {}; {}", kinds_of(columns),
                                                      counted(std::ssize(set->rows), "row"),
                                                      counted(std::ssize(set->products), "product"))));
  }
  if (!problem.chance_constraints) return;
  for (const ChanceGroup& group : problem.chance_constraints->groups) {
    const std::string more =
        group.rows.size() > 1 ? " and " + counted(std::ssize(group.rows) - 1, "more row") : "";
    lines.push_back(labelled(
        "Chance",
        fmt::format("{}{}, at level {:g}", problem.row_names[group.rows.front()], more, group.level)));
  }
}

}  // namespace

Description::Description(const Problem& problem)
    : problem_(problem), structure_(analyse(problem)), scenarios_(problem.scenario_count()) {}

Description::Description(const Instance& instance)
    : own_(listed_or_sampled(instance)),
      problem_(own_),
      structure_(analyse(own_)),
      scenarios_(instance.distribution ? instance.distribution->count() : 1) {}

std::string Description::kind() const {
  if (problem_.lower_levels) return "multilevel problem";
  if (problem_.uncertainty_set) return "robust problem";
  if (problem_.chance_constraints) return "chance-constrained problem";
  if (structure_.single_stage) return "single-stage MILP";
  if (structure_.recourse) return "recourse problem";
  return problem_.stochastic() ? "stochastic bilevel problem" : "bilevel problem";
}

std::string Description::overview() const {
  const Problem& p = problem_;
  const std::span<const Column> columns = p.core.columns;
  std::vector<Column> linking;
  for (const int j : structure_.linking_columns) linking.push_back(columns[j]);
  std::vector<std::string> lines{labelled("Problem", fmt::format("{}, a {}", p.name, kind()))};
  lines.push_back(
      labelled(structure_.single_stage ? "Model" : "Leader",
               fmt::format("{}; {}, {}{}", sense(p.leader_maximises),
                           kinds_of(columns.first(p.leader_columns)), counted(p.leader_rows, "row"),
                           p.coupling_rows > 0 ? ", " + counted(p.coupling_rows, "coupling row") : "")));
  if (p.lower_levels) {
    add_lower_level_lines(p, lines);
  } else if (!structure_.single_stage) {
    lines.push_back(labelled(
        "Follower",
        fmt::format("{}; {}, {}", sense(p.follower_maximises), kinds_of(columns.subspan(p.leader_columns)),
                    counted(p.core.row_count() - p.first_follower_row(), "row"))));
    lines.push_back(labelled("Linking", kinds_of(linking)));
    lines.push_back(labelled("Objectives", alignment_name(structure_.alignment)));
  }
  add_price_lines(p, lines);
  add_uncertainty_lines(p, lines);
  if (p.stochastic() && !p.uncertainty_set) {
    const std::string count = std::isinf(scenarios_) ? "infinitely many" : fmt::format("{:.7g}", scenarios_);
    lines.push_back(labelled("Scenarios", count + randomness(structure_)));
  }
  return joined(lines, "\n");
}

std::vector<Description::Part> Description::parts() const {
  const auto columns = problem_.column_names.begin();
  const auto rows = problem_.row_names.begin();
  const auto names_of = [](const auto& indices, const auto& names) {
    std::vector<std::string> picked;
    picked.reserve(indices.size());
    for (const int index : indices) picked.push_back(names[index]);
    return picked;
  };
  std::vector<Part> parts{
      {"leader_columns", "Leader columns", {columns, columns + problem_.leader_columns}},
      {"linking_columns", "Linking columns", names_of(structure_.linking_columns, columns)},
      {"follower_columns",
       "Follower columns",
       {columns + problem_.leader_columns, problem_.column_names.end()}},
      {"leader_rows", "Leader rows", {rows, rows + problem_.leader_rows}},
      {"coupling_rows", "Coupling rows", {rows + problem_.leader_rows, rows + problem_.first_follower_row()}},
      {"follower_rows", "Follower rows", {rows + problem_.first_follower_row(), problem_.row_names.end()}}};
  if (problem_.prices) {
    std::set<int> priced;
    for (const Product& product : problem_.prices->follower_products) priced.insert(product.left);
    parts.push_back({"price_columns", "Price columns", names_of(priced, columns)});
    parts.push_back({"shadow_prices", "Shadow prices"});
    for (const ShadowPrice& price : problem_.prices->shadow_prices)
      parts.back().names.push_back(columns[price.column] + '=' + rows[price.row]);
  }
  if (const auto& set = problem_.uncertainty_set) {
    parts.push_back({"uncertain_columns", "Uncertain columns", names_of(set->columns, columns)});
    parts.push_back({"set_rows", "Rows of the set", names_of(set->rows, rows)});
  }
  if (problem_.chance_constraints) {
    Part waivable{"chance_rows", "Chance rows"};
    for (const ChanceGroup& group : problem_.chance_constraints->groups) {
      for (const int i : group.rows) waivable.names.push_back(rows[i]);
    }
    parts.push_back(waivable);
  }
  if (!problem_.lower_levels) return parts;
  std::vector<LevelItems> levels = items_by_level(problem_);
  for (int k = 2; k <= std::ssize(levels); ++k) {
    parts.push_back({fmt::format("level_{}_columns", k), fmt::format("Level {} columns", k),
                     std::move(levels[k - 1].column_names)});
    parts.push_back({fmt::format("level_{}_rows", k), fmt::format("Level {} rows", k),
                     std::move(levels[k - 1].row_names)});
  }
  return parts;
}

std::string Description::names(bool complete) const {
  std::string text;
  for (Part& part : parts()) {
    if (problem_.lower_levels && part.key.starts_with("follower")) continue;  // the levels list them
    if (const long hidden = std::ssize(part.names) - kNamesShown; hidden > 0 && !complete) {
      part.names.resize(kNamesShown);
      part.names.push_back(fmt::format("and {} more (-v lists all)", hidden));
    }
    if (!part.names.empty()) text += labelled(part.label, joined(part.names, " ")) + '\n';
  }
  return text;
}

json_text::Members Description::json() const {
  json_text::Members members{
      {"name", json_text::string(problem_.name)},
      {"class", json_text::string(kind())},
      {"objectives",
       structure_.single_stage ? "null" : json_text::string(alignment_name(structure_.alignment))},
      {"scenarios", json_text::number(scenarios_)}};
  for (Part& part : parts()) members.emplace_back(part.key, json_text::strings(std::move(part.names)));
  return members;
}

void require_ordinary(const Problem& problem, std::string_view feature) {
  if (problem.prices)
    throw InputError(fmt::format("{} does not support products of columns or shadow prices", feature));
  if (problem.uncertainty_set) throw InputError(fmt::format("{} does not go with --uncertain", feature));
  if (problem.chance_constraints)
    throw InputError(fmt::format("{} does not go with chance constraints", feature));
}

const Distribution& distribution_to_sample(const Instance& instance) {
  if (instance.distribution) return *instance.distribution;
  if (instance.horizon) throw InputError(instance.files.back(), 0, "only `solve` can sample these periods");
  throw InputError(instance.files.front(), 0,
                   "there are no random data to sample; name a stoch file or a table, or drop --samples");
}

Problem whole_or_sampled(Instance instance, const Arguments& arguments) {
  if (!arguments.samples) return enumerated(std::move(instance));
  instance.problem.scenarios =
      distribution_to_sample(instance).sample(static_cast<int>(*arguments.samples), arguments.seed);
  return std::move(instance.problem);
}

Problem read_under_risk(const Arguments& arguments, Risk& risk) {
  Instance instance = read_instance(arguments.files, read_options_from(arguments));
  return with_nested_risk(whole_or_sampled(std::move(instance), arguments), risk);
}

std::string labelled(std::string_view label, std::string_view text) {
  return fmt::format("{:<18}{}", label, text);
}

}  // namespace twostage::app
