#include "engines/replica.h"

#include "oracle/parallel/messages.h"
#include "util/parallel.h"

namespace twostage::sharing {
namespace {

/// Where the checker must solve the followers again, the replies are hints that spare it half the work.
void offer_solution(const Run& run, Bytes bytes) {
  std::vector<double> leader;
  std::vector<Reply> replies;
  messages::Unpacker(std::move(bytes))(leader, replies);
  if (run.structure.recourse || run.problem.prices) {
    run.checker.offer_with_replies(leader, std::move(replies));
    return;
  }
  std::vector<double> hints;
  for (const Reply& reply : replies)
    hints.insert(hints.end(), reply.decisions.begin(), reply.decisions.end());
  run.checker.offer(leader, hints);
}

}  // namespace

double entry_count(const Problem& problem) {
  double entries = 0;
  for (const Row& row : problem.core.rows) entries += static_cast<double>(row.entries.size());
  return entries * problem.scenario_count();
}

int replicas_per_rank(const Problem& problem, const Options& options) {
  constexpr double kMostReplicas = 16;
  constexpr double kMostEntries = 2e7;
  // Replicas that share a core repeat the root in turn, and then wait for one another.
  const int threads =
      options.uses(kLongRounds) ? std::min(options.threads, available_cores()) : options.threads;
  const double affordable = std::min(kMostReplicas, kMostEntries / std::max(1.0, entry_count(problem)));
  return std::clamp(static_cast<int>(affordable), 1, std::max(1, threads));
}

Replica replica_of(const Run& run) {
  const auto incumbent = [&run] {
    const Solution& best = *run.checker.incumbent();
    return messages::Packer()(best.leader, best.replies).bytes();
  };
  return {run.group,
          run.stop,
          run.options.uses(kLongRounds),
          &run.progress,
          [&run] { return run.checker.value(); },
          incumbent,
          [&run](Bytes bytes) { offer_solution(run, std::move(bytes)); }};
}

Replica replica_of(const Run& run, DeferredChecker& checker) {
  Replica replica = replica_of(run);
  replica.value = [&checker] { return checker.value(); };
  replica.incumbent = [&checker] {
    const std::vector<double> decision(checker.best().begin(), checker.best().end());
    return messages::Packer()(decision, checker.value()).bytes();
  };
  replica.offer = [&checker](Bytes bytes) {
    messages::Unpacker in(std::move(bytes));
    const auto decision = in.next<std::vector<double>>();
    if (!decision.empty()) checker.hold(decision, in.next<double>());
  };
  return replica;
}

}  // namespace twostage::sharing
