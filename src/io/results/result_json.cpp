#include "io/results/report.h"
#include "io/results/tree_nodes.h"
#include "io/text/output_text.h"
#include "model/origin.h"

namespace twostage {
namespace json_text {
namespace {

/// Writes values by name. The names are escaped once, since every scenario repeats them.
class DecisionWriter {
 public:
  explicit DecisionWriter(std::span<const std::string> names) {
    keys_.reserve(names.size());
    for (const std::string& name : names) keys_.push_back((keys_.empty() ? "" : ", ") + string(name) + ": ");
  }

  /// As string() writes it.
  std::string_view name(int j) const {
    const std::string_view key = keys_[j];
    return key.substr(key.find('"'), key.rfind('"') + 1 - key.find('"'));
  }

  /// null where the values are missing.
  void append(std::string& text, std::span<const double> values) const {
    if (values.size() < keys_.size()) {
      text += "null";
      return;
    }
    text += '{';
    for (int j = 0; j < std::ssize(values); ++j) append_number(text += keys_[j], values[j]);
    text += '}';
  }

  std::string operator()(std::span<const double> values) const {
    std::string text;
    append(text, values);
    return text;
  }

 private:
  std::vector<std::string> keys_;
};

std::string nodes(const Problem& problem, const DecisionWriter& later_columns) {
  std::vector<std::string> items;
  for (const TreeNode& node : tree_nodes(problem)) {
    std::vector<std::string> names;
    names.reserve(node.columns.size());
    for (const int j : node.columns) names.emplace_back(later_columns.name(j - problem.leader_columns));
    items.push_back(object({{"period", std::to_string(node.period)},
                            {"node", std::to_string(node.number)},
                            {"parent", std::to_string(node.parent)},
                            {"columns", array(names)}}));
  }
  return list(items);
}

std::string numbers(std::span<const double> values) {
  std::vector<std::string> items;
  std::ranges::transform(values, std::back_inserter(items), number);
  return array(items);
}

/// Appends to the text piece by piece, since there may be a million.
void write_scenarios(const Report& report, const Sink& sink) {
  const Problem& problem = report.problem;
  const DecisionWriter decisions(report.follower_names());
  if (problem.scenario_tree && !report.scenario_replies().empty())
    sink(further_members({{"nodes", nodes(problem, decisions)}}));
  sink(further_members({{"scenarios", "["}}));
  const DecisionWriter duals(report.dual_row_names());
  const bool with_duals = report.analysis().duals.has_value();
  const bool numbered = problem.scenarios.blocks().size() > 1;  // by us, so their names need no escaping
  report.write_scenarios(sink, [&](int s, std::string& text) {
    const Reply& reply = report.result.solution->replies[s];
    const std::string name = problem.scenarios.name(s);
    text.append(before_list_item(s))
        .append(R"({"name": )")
        .append(numbered ? '"' + name + '"' : string(name));
    append_number(text += R"(, "probability": )", problem.scenarios.probability(s));
    append_number(text += R"(, "leader_cost": )", report.leader_cost(reply));
    append_number(text += R"(, "follower_objective_value": )", report.follower_objective(reply));
    decisions.append(text += R"(, "decisions": )", reply.decisions);
    if (problem.scenario_tree)
      text.append(R"(, "node_probabilities": )").append(numbers(tree_node_probabilities(problem, s)));
    if (problem.chance_constraints) text.append(R"(, "waived": )").append(strings(report.waived_rows(s)));
    if (with_duals) duals.append(text += R"(, "duals": )", report.duals(s));
    text += '}';
  });
  sink(list_end(report.scenario_replies().size()));
}

std::string information(const Report& report) {
  const Information& values = *report.analysis().information;
  return object({{"wait_and_see", number(report.problem.user_objective(values.wait_and_see))},
                 {"mean_value_decision", number(report.problem.user_objective(values.mean_value_decision))},
                 {"evpi", number(report.value_of_perfect_information())},
                 {"vss", number(report.value_of_stochastic_solution())},
                 {"note", values.note.empty() ? "null" : string(values.note)}});
}

std::string levels(const Report& report) {
  if (!report.result.solution) return "[]";
  std::vector<std::string> items;
  for (const LevelPart& part : report.levels()) {
    items.push_back(object({{"level", std::to_string(part.number)},
                            {"objective_value", number(part.objective)},
                            {"decisions", DecisionWriter(part.names)(part.values)}}));
  }
  return list(items);
}

std::string chance(const Report& report) {
  const std::vector<ChanceGroup>& groups = report.problem.chance_constraints->groups;
  std::vector<std::string> items;
  for (std::size_t g = 0; g < groups.size(); ++g) {
    items.push_back(object(
        {{"rows", strings(report.row_names(groups[g]))},
         {"level", number(groups[g].level)},
         {"achieved",
          report.waivers.empty() ? "null" : number(achieved_level(report.problem, report.waivers[g]))}}));
  }
  return list(items);
}

std::string followers(const Report& report) {
  std::vector<std::string> items;
  if (!report.result.solution) return array(items);
  for (const auto& [name, objective] : follower_parts(report.problem, *report.result.solution))
    items.push_back(object({{"name", string(name)}, {"objective_value", number(objective)}}));
  return array(items);
}

std::string risk(const Report& report) {
  const Risk& measure = report.options.risk;
  const auto parameter = [&](std::string_view name) -> std::string {
    for (const auto& [own, value] : measure.parameters()) {
      if (own == name) return number(value);
    }
    return "null";
  };
  return object(
      {{"measure", string(measure.name)},
       {"alpha", parameter("alpha")},
       {"weight", parameter("weight")},
       {"radius", parameter("radius")},
       {"expectation", number(measure.is_expectation() ? report.objective() : report.expectation())}});
}

std::string estimate(const Estimate& value) {
  return object(
      {{"mean", number(value.mean)},
       {"interval", array({number(value.mean - value.half_width), number(value.mean + value.half_width)})}});
}

std::string sampling(const Report& report) {
  const Sampling& sizes = *report.result.sampling;
  return object({{"samples", std::to_string(sizes.samples)},
                 {"replications", std::to_string(sizes.replications)},
                 {"evaluation_samples", std::to_string(sizes.evaluation_samples)},
                 {"confidence", number(sizes.confidence)},
                 {"lower_estimate", estimate(report.lower_estimate())},
                 {"upper_estimate", estimate(report.upper_estimate())}});
}

std::string techniques(const std::vector<TechniqueUse>& uses) {
  Members members;
  for (const TechniqueUse& use : uses)
    members.emplace_back(use.name, object({{"calls", std::to_string(use.calls)},
                                           {"successes", std::to_string(use.successes)},
                                           {"work", std::to_string(use.work)}}));
  return object(members);
}

std::string statistics(const Statistics& counts) {
  return object({{"engine", counts.engine.empty() ? "null" : string(counts.engine)},
                 {"seconds", number(counts.seconds)},
                 {"nodes", std::to_string(counts.nodes)},
                 {"cuts", std::to_string(counts.cuts)},
                 {"subproblems", std::to_string(counts.subproblems)},
                 {"lp_work", std::to_string(counts.lp_work)},
                 {"techniques", techniques(counts.techniques)}});
}

Members leading_members(const Report& report) {
  const Problem& problem = report.problem;
  const Result& result = report.result;
  const Reply* reply = report.only_reply();
  Members members{
      {"name", string(problem.name)},
      {"bilevel_type", string(report.options.pessimistic ? "pessimistic" : "optimistic")},
      {"status", string(report.status())},
      {"objective_value", number(report.objective())},
      {"bound", number(report.bound())},
      {"gap", number(report.gap())},
      {"follower_objective_value", reply ? number(report.follower_objective(*reply)) : "null"},
      {"upper_level_decisions",
       result.solution ? DecisionWriter(report.leader_names())(result.solution->leader) : "{}"},
      {"lower_level_decisions", reply ? DecisionWriter(report.follower_names())(reply->decisions) : "{}"}};
  if (const auto& known = report.analysis().duals; known && (known->first_stage || !problem.stochastic())) {
    std::vector<double> duals = report.first_stage_duals();
    if (!problem.stochastic()) std::ranges::copy(report.duals(0), std::back_inserter(duals));
    const auto names =
        std::span(problem.row_names).subspan(known->first_stage ? 0 : known->first_row, duals.size());
    members.emplace_back("duals", DecisionWriter(names)(duals));
  }
  if (report.analysis().information) members.emplace_back("information", information(report));
  if (problem.origin && !problem.origin->followers.empty())
    members.emplace_back("followers", followers(report));
  if (problem.chance_constraints) members.emplace_back("chance", chance(report));
  if (problem.lower_levels) members.emplace_back("levels", levels(report));
  if ((problem.stochastic() && !problem.uncertainty_set) || result.sampling)
    members.emplace_back("risk", risk(report));
  if (report.options.margin > 0) members.emplace_back("margin", number(report.options.margin));
  members.emplace_back("reason", result.reason.empty() ? "null" : string(result.reason));
  members.emplace_back("warnings", strings(report.warnings));
  return members;
}

}  // namespace
}  // namespace json_text

void write_json(const Report& report, const Sink& sink) {
  using namespace json_text;
  sink(open_document(leading_members(report)));
  if (report.problem.stochastic()) write_scenarios(report, sink);
  if (report.result.sampling) sink(further_members({{"sampling", sampling(report)}}));
  sink(further_members({{"statistics", statistics(report.result.statistics)}}) + kDocumentEnd);
}

}  // namespace twostage
