#include "solve/certify.h"

#include "oracle/checker.h"
#include "oracle/exact_stage.h"
#include "util/log.h"

namespace twostage {
namespace {

/// A stopped run still gets this long, should the work have been misjudged.
constexpr double kGraceSeconds = 0.4;

constexpr int kMostCopiedScenarios = 100;

struct Certificate {
  /// Whether exact arithmetic gives the leader's decision another cost, or forbids it.
  bool refuted = false;
  /// The scenarios whose reply meets the rows, is optimal for the follower, and breaks ties as asked.
  int proven = 0;
  bool forgave_rounded_data = false;
  SharedSolution solution;  ///< Null where the decision is forbidden.
};

class Certifier {
 public:
  Certifier(const Problem& problem, const Options& options, const Solution& solution, long work)
      : problem_(problem),
        options_(options),
        solution_(solution),
        effort_(grace_, work),
        stage_(problem),
        least_work_(least_exact_work(stage_)) {}

  bool can_afford_another() const { return least_work_ <= effort_.left() && !effort_.exhausted(); }

  /// The exact reaction, where it was found.
  std::optional<Reply> judge(int scenario, Certificate& certificate) {
    effort_.count(least_work_);
    stage_.select(scenario);
    const Reply& stated = solution_.replies[scenario];
    ExactStage exact(stage_, solution_.leader, effort_);
    const exact::Optimum best = exact.best_reply(stated.decisions);
    const bool ties_matter = ties_matter_in(stage_);
    const exact::Optimum reaction = ties_matter && !best.point.empty()
                                        ? exact.reaction(best, options_.pessimistic, stated.decisions)
                                        : best;
    certificate.forgave_rounded_data |= exact.forgave_rounded_data();
    if (reaction.outcome == Outcome::Infeasible || reaction.outcome == Outcome::Unbounded)
      certificate = {.refuted = true};
    if (reaction.point.empty()) return std::nullopt;
    Reply reply = rounded_reply(reaction.point);
    const bool same_cost = std::abs(reply.leader_cost - stated.leader_cost) <= noise(stated);
    const bool proven = best.outcome == Outcome::Optimal && reaction.outcome == Outcome::Optimal;
    // An unfinished tie-break may just not have found the stated reply yet.
    if (!same_cost && reaction.outcome == Outcome::Unknown && ties_matter) return std::nullopt;
    certificate.refuted |= !same_cost;
    certificate.proven += proven ? 1 : 0;
    return reply;
  }

 private:
  Reply rounded_reply(const exact::Point& point) const {
    exact::Rational leader_cost;
    exact::Rational follower_cost;
    for (std::size_t j = 0; j < point.size(); ++j) {
      exact::add_product(leader_cost, stage_.columns()[j].cost, point[j]);
      exact::add_product(follower_cost, stage_.follower_cost()[j], point[j]);
    }
    return {exact::nearest(point), exact::nearest(leader_cost), exact::nearest(follower_cost)};
  }

  /// What a reply's cost may be off by without harm: well within the default gap, or else the rounding of its
  /// sum.
  double noise(const Reply& reply) const {
    constexpr double kOfObjective = 1e-7;
    constexpr double kOfTerms = 1e-13;
    double size = 0;
    for (std::size_t j = 0; j < reply.decisions.size(); ++j)
      size += std::abs(stage_.columns()[j].cost * reply.decisions[j]);
    return slack(problem_.user_objective(solution_.objective), kOfObjective) + kOfTerms * size;
  }

  const Problem& problem_;
  const Options& options_;
  const Solution& solution_;
  const Stop grace_{kGraceSeconds};
  exact::Effort effort_;
  Stage stage_;
  long least_work_;
};

double total_cost(const Problem& problem, std::span<const double> leader, double second_stage_cost) {
  exact::Rational sum = exact::decimal(second_stage_cost);
  for (int j = 0; j < problem.leader_columns; ++j)
    exact::add_product(sum, problem.core.columns[j].cost, exact::decimal(leader[j]));
  return exact::nearest(sum);
}

Certificate certificate_of(const Problem& problem, const Options& options, const SharedSolution& solution,
                           long work) {
  Certificate certificate{.solution = solution};
  if (problem.follower_columns() == 0) return {.proven = problem.scenario_count(), .solution = solution};
  Certifier certifier(problem, options, *solution, work);
  std::vector<std::optional<Reply>> replies;
  while (std::ssize(replies) < problem.scenario_count() && certifier.can_afford_another() &&
         certificate.solution)
    replies.push_back(certifier.judge(static_cast<int>(replies.size()), certificate));
  // A solution with more scenarios than could be judged may be too large to copy.
  const bool partial = std::ssize(replies) < problem.scenario_count();
  const bool worth_copying =
      certificate.refuted || !partial || problem.scenario_count() <= kMostCopiedScenarios;
  if (!certificate.solution || replies.empty() || !worth_copying) return certificate;
  replies.resize(problem.scenario_count());
  Solution exact = *solution;
  std::vector<double> costs;
  for (std::size_t s = 0; s < replies.size(); ++s) {
    if (replies[s]) exact.replies[s] = std::move(*replies[s]);
    costs.push_back(exact.replies[s].leader_cost);
  }
  exact.objective = total_cost(problem, exact.leader, options.risk.measure(problem.scenarios, costs));
  certificate.solution = std::make_shared<const Solution>(std::move(exact));
  return certificate;
}

/// A millisecond, and a few percent of what the search has done.
long work_to_spend(const Statistics& statistics) {
  constexpr long kLeastWork = 1'000'000;
  constexpr long kWorkPerStep = 2'000;
  constexpr long kMostWork = 200'000'000;
  return std::min(kMostWork, kLeastWork + kWorkPerStep * (statistics.nodes + statistics.subproblems));
}

}  // namespace

bool certify(const Problem& problem, const Options& options, Result& result) {
  if (!result.solution) return true;
  const double stated = result.solution->objective;
  Certificate certificate =
      certificate_of(problem, options, result.solution, work_to_spend(result.statistics));
  result.solution = std::move(certificate.solution);
  if (certificate.refuted) {
    result.bound = -kInfinity;
    if (result.status == Status::Optimal) result.status = Status::Failed;
    return false;
  }
  // The gap stays as it was, and one that is mere round-off is none.
  const double objective = result.solution->objective;
  const bool closed = result.bound >= cutoff_below(stated, problem, {.gap = 0});
  result.bound = closed ? objective : result.bound + (objective - stated);
  if (certificate.forgave_rounded_data)
    log::warn("the solution meets some row only up to the last digits of its data, which look rounded");
  log::info("The reply is proven in rational arithmetic in {} of {} scenarios.", certificate.proven,
            problem.scenario_count());
  return true;
}

}  // namespace twostage
