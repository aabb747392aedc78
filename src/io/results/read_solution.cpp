#include "io/results/read_solution.h"

#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "io/text/lines.h"
#include "io/text/names.h"
#include "util/error.h"

namespace twostage {
namespace {

enum class Wanted { Everything, LeaderAlone };

/// Fills a claim from names and values.
class ClaimBuilder {
 public:
  static constexpr int kNoScenario = Names::kMissing;

  ClaimBuilder(const std::string& path, const Problem& problem, Wanted wanted)
      : path_(path), problem_(problem), wanted_(wanted), columns_(problem.column_names) {
    for (const Scenario& scenario : problem.scenarios) scenarios_.add_fresh(scenario.name);
    for (const std::string& name : problem.column_names) longest_name_ = std::max(longest_name_, name.size());
    claim_.leader.assign(problem.leader_columns, kOmitted);
  }

  [[noreturn]] void fail(const std::string& message) const { throw InputError(path_, line, message); }
  [[noreturn]] void fail_empty() const { fail("the file holds no solution"); }
  bool wants_replies() const { return wanted_ == Wanted::Everything; }
  bool is_column(std::string_view name) const { return columns_.contains(name); }

  /// From here on, the follower's omitted variables are zero.
  void expect_replies() {
    if (!wants_replies() || !claim_.replies.empty()) return;
    claim_.replies.assign(problem_.scenarios.size(),
                          std::vector<double>(problem_.follower_columns(), kOmitted));
  }

  int scenario(std::string_view name) const {
    const int index = scenarios_.find(name);
    if (index == Names::kMissing) fail("the scenario " + in_quotes(name) + " is not in the problem");
    return index;
  }

  /// For a plain name, or VARIABLE@SCENARIO.
  void set(std::string_view name, double value) {
    constexpr auto kEnd = std::string_view::npos;
    for (auto mark = is_column(name) ? kEnd : name.find(kScenarioMark); mark <= longest_name_;
         mark = name.find(kScenarioMark, mark + 1)) {
      if (columns_.find(name.substr(0, mark)) < problem_.leader_columns) continue;
      if (!wants_replies()) return;
      const bool last = name.find(kScenarioMark, mark + 1) == kEnd;
      if (last || scenarios_.contains(name.substr(mark + 1)))
        return set(name.substr(0, mark), scenario(name.substr(mark + 1)), value);
    }
    set(name, kNoScenario, value);
  }

  void set(std::string_view name, int scenario, double value) {
    const int column = columns_.find(name);
    if (column == Names::kMissing) fail("the variable " + in_quotes(name) + " is not in the problem");
    const int follower_column = column - problem_.leader_columns;
    if (follower_column < 0 && scenario != kNoScenario)
      fail("the first-stage variable " + in_quotes(name) + " cannot depend on the scenario");
    if (follower_column >= 0 && !wants_replies()) return;
    if (follower_column >= 0 && scenario == kNoScenario && problem_.scenario_count() > 1) {
      fail(fmt::format("the second-stage variable {} needs its scenario, as in NAME{}SCENARIO",
                       in_quotes(name), kScenarioMark));
    }
    if (follower_column >= 0) expect_replies();
    double& place =
        follower_column < 0 ? claim_.leader[column] : claim_.replies[std::max(scenario, 0)][follower_column];
    if (!std::isnan(place) && place != value) fail("the variable " + in_quotes(name) + " has two values");
    place = value;
  }

  void set_objective(double value) {
    if (claim_.objective && *claim_.objective != value) fail("the objective has two values");
    claim_.objective = value;
  }

  Claim finish() {
    const auto omitted = [](double value) { return std::isnan(value); };
    std::replace_if(claim_.leader.begin(), claim_.leader.end(), omitted, 0.0);
    for (std::vector<double>& reply : claim_.replies)
      std::replace_if(reply.begin(), reply.end(), omitted, 0.0);
    return std::move(claim_);
  }

  long line = 0;  ///< For messages.

 private:
  static constexpr double kOmitted = std::numeric_limits<double>::quiet_NaN();

  const std::string& path_;
  const Problem& problem_;
  Wanted wanted_;
  Names columns_;
  Names scenarios_;
  std::size_t longest_name_ = 0;
  Claim claim_;
};

/// MIPLIB's layout, with the extra lines and fields that SCIP writes.
void read_sol(const TextFile& file, ClaimBuilder& builder) {
  bool any = false;
  for (Lines lines(file); lines.next_with_comments();) {
    builder.line = lines.number();
    if (lines.size() > 2 && lines[lines.size() - 1].starts_with("(obj:")) lines.truncate(lines.size() - 1);
    const int last = lines.size() - 1;
    const std::string_view name = trimmed({lines[0].data(), lines[last].data()});
    const bool comment =
        lines[0].front() == '#' || lines[0].front() == '*' || lines.from(0).starts_with("solution status:");
    if (comment && !builder.is_column(name)) continue;
    // A column may bear a keyword's name. The keywords stand first, and =infeas= has no value.
    const bool column = builder.is_column(name);
    if (same_word(lines[0], "=infeas=") && !column) builder.fail_empty();
    if (last == 0) lines.fail_layout("a name and a value");
    if (is_one_of(name, {"=obj=", "objective value:"}) && !(any && column)) {
      builder.set_objective(lines.finite_value(last));
    } else {
      builder.set(name, lines.finite_value(last));
    }
    any = true;
  }
  if (!any) builder.fail_empty();
  builder.expect_replies();
}

class JsonSolution {
 public:
  using Json = nlohmann::json;

  JsonSolution(const Problem& problem, ClaimBuilder& builder) : problem_(problem), builder_(builder) {}

  void read(const TextFile& file) {
    const Json root = parse(file.text);
    const Json* leader = member(root, "upper_level_decisions");
    const Json* follower = member(root, "lower_level_decisions");
    const Json* scenarios = member(root, "scenarios");
    if (leader == nullptr && follower == nullptr && scenarios == nullptr) return read_bare(root);
    const Json* objective = member(root, "objective_value");
    const auto blank = [](const Json* part) { return part == nullptr || part->empty(); };
    if (objective == nullptr && root.contains("status") && blank(leader) && blank(follower))
      builder_.fail_empty();
    if (objective != nullptr) builder_.set_objective(number(*objective, "objective_value"));
    if (leader != nullptr) read_decisions(*leader, ClaimBuilder::kNoScenario);
    if (!builder_.wants_replies()) return;
    if (follower != nullptr && !problem_.stochastic()) builder_.expect_replies();
    if (follower != nullptr) read_decisions(*follower, ClaimBuilder::kNoScenario);
    if (!blank(scenarios)) read_scenarios(*scenarios);
  }

 private:
  Json parse(const std::string& text) {
    try {
      return Json::parse(text);
    } catch (const Json::parse_error& error) {
      builder_.line =
          1 + std::count(text.begin(),
                         text.begin() + static_cast<long>(std::min(error.byte, text.size()) - 1), '\n');
      builder_.fail(
          "this is not valid JSON: look for a cut-off end, a stray comma, or NaN or Infinity for null");
    } catch (const Json::out_of_range&) {
      builder_.fail("a number is too large");
    }
  }

  /// Null where it is missing or null.
  static const Json* member(const Json& object, const char* key) {
    const auto found = object.find(key);
    return found == object.end() || found->is_null() ? nullptr : &*found;
  }

  double number(const Json& value, std::string_view name) const {
    double result = kInfinity;
    if (value.is_number()) result = value.get<double>();
    if (value.is_string()) result = parse_number(value.get_ref<const std::string&>());
    if (!(std::abs(result) < kFileInfinity))
      builder_.fail("the value of " + in_quotes(name) + " is not a finite number");
    return result;
  }

  /// An object of names and values, and nothing else.
  void read_bare(const Json& root) {
    if (root.empty() || (root.contains("status") && !builder_.is_column("status"))) builder_.fail_empty();
    for (const auto& [name, value] : root.items()) builder_.set(name, number(value, name));
  }

  void read_decisions(const Json& decisions, int scenario) {
    if (!decisions.is_object() && !decisions.empty())
      builder_.fail("decisions must be an object of names and values");
    for (const auto& [name, value] : decisions.items()) builder_.set(name, scenario, number(value, name));
  }

  /// A scenario without a name is told by its place.
  void read_scenarios(const Json& scenarios) {
    if (!scenarios.is_array() || scenarios.size() > problem_.scenarios.size()) {
      builder_.fail(fmt::format("'scenarios' must be a list of at most the problem's {} scenarios",
                                problem_.scenario_count()));
    }
    builder_.expect_replies();
    for (int s = 0; s < static_cast<int>(scenarios.size()); ++s) {
      const Json* name = member(scenarios[s], "name");
      const Json* decisions = member(scenarios[s], "decisions");
      if (decisions == nullptr || (name != nullptr && !name->is_string())) {
        builder_.fail("each scenario needs 'decisions', and its 'name' must be a string");
      }
      read_decisions(*decisions,
                     name == nullptr ? s : builder_.scenario(name->get_ref<const std::string&>()));
    }
  }

  const Problem& problem_;
  ClaimBuilder& builder_;
};

Claim parse_claim(const TextFile& file, const Problem& problem, Wanted wanted) {
  ClaimBuilder builder(file.path, problem, wanted);
  if (trimmed(file.text).starts_with('{')) {
    JsonSolution(problem, builder).read(file);
  } else {
    read_sol(file, builder);
  }
  return builder.finish();
}

}  // namespace

Claim parse_solution(const TextFile& file, const Problem& problem) {
  return parse_claim(file, problem, Wanted::Everything);
}

Claim read_solution(const std::string& path, const Problem& problem) {
  return parse_solution(load_text(path), problem);
}

std::vector<double> read_leader_decision(const std::string& path, const Problem& problem) {
  return parse_claim(load_text(path), problem, Wanted::LeaderAlone).leader;
}

}  // namespace twostage
