#include "supervisor.h"

#include <fmt/core.h>
#include <unistd.h>

#include <cstring>
#include <thread>
#include <utility>

#include "answers.h"
#include "console.h"
#include "description.h"
#include "horizon_run.h"
#include "io/results/read_solution.h"
#include "magnitudes.h"
#include "out_of_memory.h"
#include "settings.h"
#include "signals.h"
#include "solve/analysis/evaluate.h"
#include "solve/horizon/nested_risk.h"
#include "solve/sampling.h"
#include "util/error.h"
#include "util/log.h"

namespace twostage::app {
namespace {

constexpr std::chrono::milliseconds kTick{20};
/// How long the solver has to return by itself once it is asked to.
constexpr double kPatienceSeconds = 0.3;
constexpr double kSecondsBetweenUpdates = 0.1;
/// Large results are written so seldom that it takes about a tenth of the time.
constexpr double kRestAfterUpdate = 10;
/// Nor are they written before the run has lasted a few times as long as that would take.
constexpr double kRestBeforeUpdates = 3;

SamplingPlan plan_from(const Arguments& arguments) {
  SamplingPlan plan;
  plan.samples = static_cast<int>(arguments.samples.value_or(0));
  plan.replications = static_cast<int>(arguments.replications.value_or(plan.replications));
  plan.evaluation_samples = static_cast<int>(arguments.evaluation_samples.value_or(plan.evaluation_samples));
  plan.confidence = arguments.confidence.value_or(plan.confidence);
  return plan;
}

double seconds_to_write(const Problem& problem, const std::vector<std::string>& formats) {
  constexpr double kSecondsPerNumber = 80e-9;  // with its name, and on its way to a disk or a pipe
  constexpr double kNumbersPerHeading = 8;
  const auto texts = formats.size() - std::count(formats.begin(), formats.end(), "svg");
  const double numbers = problem.scenario_count() * (kNumbersPerHeading + problem.follower_columns());
  return kSecondsPerNumber * numbers * static_cast<double>(texts);
}

std::vector<double> read_debug_solution(const std::string& path, const Problem& problem) {
  const Claim claim = read_solution(path, problem);
  if (claim.replies.empty() && problem.follower_columns() > 0) {
    throw InputError(path, 0, "--debug-solution needs the follower's decisions too");
  }
  std::vector<double> point = claim.leader;
  for (const std::vector<double>& reply : claim.replies)
    point.insert(point.end(), reply.begin(), reply.end());
  return point;
}

class Supervisor {
 public:
  Supervisor(const Arguments& arguments, Supervision supervision)
      : arguments_(arguments),
        supervision_(std::move(supervision)),
        stop_(arguments.time_limit, arguments.memory_limit),
        options_(options_from(arguments)) {
    unread_.name = arguments.files.front().substr(arguments.files.front().rfind('/') + 1);
  }

  int run() {
    catch_signals(stop_);
    try {
      start_watchdog();
      Instance instance = supervision_.read();
      if (instance.horizon) return finish(simulate(instance));
      return finish(arguments_.samples ? sample(instance) : search(std::move(instance)));
    } catch (const InputError&) {
      const std::lock_guard lock(writing_);
      finished_ = true;
      throw;
    } catch (const std::bad_alloc&) {
      release_memory_reserve();
      return finish(so_far(Status::MemoryLimit));
    } catch (...) {
      release_memory_reserve();
      return finish(so_far(Status::Failed), current_failure());
    }
  }

 private:
  void start_watchdog() {
    try {
      std::thread(&Supervisor::watch, this).detach();
    } catch (const std::system_error&) {
      throw std::bad_alloc();  // there is no room for its stack
    }
    leave_failed_allocations_to(stop_);
  }

  Result simulate(const Instance& instance) {
    problem_ = instance.problem;
    begin(Description(instance));
    return run_horizon(instance, arguments_, options_, stop_, progress_, supervision_.formats);
  }

  Result search(Instance instance) {
    if (arguments_.evaluation_samples || arguments_.confidence)
      throw InputError("--evaluation-samples and --confidence need --samples, or the engine sddp");
    if (instance.problem.scenario_tree && !options_.risk.is_expectation() && arguments_.information)
      throw InputError("--information is not supported with --risk over more than two periods");
    problem_ = with_nested_risk(enumerated(std::move(instance)), options_.risk);
    if (!arguments_.start.empty()) options_.start = read_leader_decision(arguments_.start, problem_);
    if (!arguments_.debug_solution.empty()) {
      options_.debug_solution = read_debug_solution(arguments_.debug_solution, problem_);
    }
    const std::vector<double> leader = given_decision();
    require_answerable(arguments_, problem_);
    begin(Description(problem_));
    const Observer observer{[this](const SharedSolution& solution) { keep(solution); }, &progress_, true};
    Result result = evaluates() ? evaluate_decision(problem_, leader, options_, stop_)
                                : solve(problem_, options_, stop_, observer);
    settle(result);
    return with_answers(std::move(result), arguments_, problem_, leader, options_, stop_);
  }

  bool evaluates() const { return arguments_.command == Command::Evaluate; }

  std::vector<double> given_decision() const {
    return evaluates() ? read_leader_decision(arguments_.solution, problem_) : std::vector<double>();
  }

  Result sample(const Instance& instance) {
    if (instance.problem.scenario_tree && !options_.risk.is_expectation())
      throw InputError("with --risk over more than two periods, --samples needs --engine sddp");
    problem_ = instance.problem;
    if (problem_.chance_constraints)
      throw InputError(
          "--samples has no bounds for chance constraints; `convert --samples` writes a sample to solve");
    const Distribution& distribution = distribution_to_sample(instance);
    const std::vector<double> leader = given_decision();
    begin(Description(instance));
    if (evaluates())
      return evaluate_by_sampling(problem_, distribution, plan_from(arguments_), leader, options_, stop_);
    return solve_by_sampling(problem_, distribution, plan_from(arguments_), options_, stop_);
  }

  void begin(const Description& description) {
    constexpr double kSecondsAfterLimit = 0.3;  // so much of the writing fits into the second after it
    const double writing = seconds_to_write(problem_, supervision_.formats);
    deadline_ = arguments_.time_limit - std::max(0.0, writing - kSecondsAfterLimit);
    next_update_ = kRestBeforeUpdates * writing;
    read_ = true;
    log::info("{}", description.overview());
    warn_of_extreme_ranges(description.problem());
  }

  void keep(SharedSolution solution) {
    const std::lock_guard lock(keeping_);
    incumbent_.swap(solution);
  }

  SharedSolution incumbent() const {
    const std::lock_guard lock(keeping_);
    return incumbent_;
  }

  /// From here on, a limit or a failure costs only the further answers.
  void settle(const Result& result) {
    const std::lock_guard lock(keeping_);
    settled_ = result;
  }

  Result so_far(Status status) const {
    if (const std::lock_guard lock(keeping_); settled_) {
      log::warn("the run ended after the search, while further answers were being worked out");
      Result result = *settled_;
      if (status == Status::Failed) result.status = status;
      return result;
    }
    return unsettled(status);
  }

  Result unsettled(Status status) const {
    Result result{status, incumbent(), progress_.bound(), {}, progress_.statistics()};
    if (result.solution) result.bound = std::min(result.bound, result.solution->objective);
    return result;
  }

  bool has_result() const {
    const std::lock_guard lock(keeping_);
    return incumbent_ || settled_;
  }

  int finish(const Result& result, const std::string& failure = "") {
    finishing_ = true;
    const std::lock_guard lock(writing_);
    return write_result(result, failure, options_.threads);
  }

  int write_result(const Result& result, const std::string& failure, int threads) {
    finished_ = true;
    release_memory_reserve();
    const int exit_code = supervision_.finish({read_ ? problem_ : unread_, options_, result, false, threads});
    if (result.status == Status::Failed) {
      print_error(failure.empty() ? "twostage: numerical trouble kept the search from a proof" : failure);
    }
    return exit_code;
  }

  /// Even looking at the memory in use takes some.
  bool is_stopping() const {
    try {
      return stop_.requested();
    } catch (const std::bad_alloc&) {
      stop_.request(StopReason::MemoryLimit);
      return true;
    }
  }

  void watch() {
    double asked_to_stop = kInfinity;
    while (true) {
      std::this_thread::sleep_for(kTick);
      if (stop_.elapsed() >= deadline_ && has_result()) stop_.request(StopReason::TimeLimit);
      const bool stopping = is_stopping();
      const std::lock_guard lock(writing_);
      if (finished_) return;
      if (const int signal = crash_signal()) {
        release_memory_reserve();
        take_over(Status::Failed, fmt::format("twostage: internal error: {}", strsignal(signal)));
      }
      if (!stopping) {
        update();
        continue;
      }
      asked_to_stop = std::min(asked_to_stop, stop_.elapsed());
      // Readers do not poll, and memory will not wait.
      const bool patient = read_ && stop_.reason() != StopReason::MemoryLimit;
      if (!patient || stop_.elapsed() > asked_to_stop + kPatienceSeconds)
        take_over(status_after(stop_.reason()));
    }
  }

  [[noreturn]] void take_over(Status status, const std::string& failure = "") {
    release_memory_reserve();
    try {
      _exit(write_result(so_far(status), failure, 1));  // the other threads may be stuck
    } catch (...) {
      print_error(current_failure());
      _exit(kExitFailure);
    }
  }

  void update() {
    const double began = stop_.elapsed();
    const auto latest = incumbent();
    if (!supervision_.update || latest == written_ || began < next_update_) return;
    const auto ending = [this] { return finishing_ || stop_.requested(); };
    try {
      supervision_.update({problem_, options_, unsettled(Status::Interrupted), true}, ending);
      written_ = latest;
    } catch (const std::bad_alloc&) {
      stop_.request(StopReason::MemoryLimit);
    } catch (const std::exception& error) {
      if (!ending() && !warned_) log::warn("{}; trying again later", error.what());
      warned_ = true;
    }
    next_update_ = began + std::max(kSecondsBetweenUpdates, kRestAfterUpdate * (stop_.elapsed() - began));
  }

  const Arguments arguments_;
  const Supervision supervision_;
  const Stop stop_;
  Options options_;
  Problem unread_;  ///< Stands in for a problem that is still being read.
  Problem problem_;
  std::atomic<bool> read_{false};
  std::atomic<double> deadline_{kInfinity};  ///< When to stop, so that a solution is written in time.
  std::atomic<double> next_update_{0};
  std::atomic<bool> finishing_{false};
  Progress progress_{problem_, stop_};

  mutable std::mutex keeping_;
  SharedSolution incumbent_;
  std::optional<Result> settled_;

  std::mutex writing_;  ///< Guards the outputs and what follows.
  bool finished_ = false;
  SharedSolution written_;
  bool warned_ = false;
};

}  // namespace

int supervised_solve(const Arguments& arguments, Supervision supervision) {
  static Supervisor supervisor(arguments, std::move(supervision));  // outlives its thread and the handlers
  return supervisor.run();
}

int exit_code_of(Status status) {
  switch (status) {
    case Status::Optimal:
    case Status::Infeasible:
    case Status::Unbounded:
    case Status::Sampled:
      return kExitSuccess;
    case Status::Failed:
      return kExitFailure;
    default:
      return kExitLimit;
  }
}

}  // namespace twostage::app
