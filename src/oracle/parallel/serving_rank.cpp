#include "oracle/parallel/serving_rank.h"

#include <csignal>
#include <map>

#include "oracle/parallel/messages.h"
#include "oracle/parallel/stop_relay.h"
#include "oracle/parallel/worker_pool.h"

namespace twostage {
namespace {

std::atomic<bool> rank_signalled{false};

/// This rank's part of one run.
class Service {
 public:
  Service(Cluster& cluster, long run, double megabytes)
      : cluster_(cluster),
        run_(run),
        stop_(kInfinity, megabytes),
        relay_(cluster, {0}, run, stop_, &rank_signalled) {}

  long run() const { return run_; }

  void accept(messages::RankSetup&& assignment) {
    const long number = assignment.number;
    shares_.erase(number);
    shares_.try_emplace(number, std::move(assignment), cluster_.size(), stop_);
  }

  void answer(messages::Unpacker& message) {
    WorkerPool& workers = shares_.at(message.next<long>()).workers;
    const auto query = message.next<Query>();
    const auto subproblems = message.next<std::vector<Subproblem>>();
    const messages::Report report{workers.answer(query, subproblems), stop_.reason(),
                                  workers.met_unbounded_follower()};
    cluster_.send(0, messages::kReport, messages::Packer()(report).bytes());
  }

 private:
  struct Share {
    Share(messages::RankSetup given, int ranks, const Stop& stop)
        : assignment(std::move(given)),
          workers({assignment.problem, assignment.structure, assignment.pessimistic, stop, nullptr,
                   assignment.mode},
                  assignment.threads, std::min(ranks, assignment.problem.scenario_count())) {}

    messages::RankSetup assignment;
    WorkerPool workers;
  };

  Cluster& cluster_;
  long run_;
  Stop stop_;
  std::map<long, Share> shares_;
  StopRelay relay_;
};

}  // namespace

void serve_first_rank(Cluster& cluster, RankService replicate, RankService solve_outcomes) {
  const auto note_signal = [](int) { rank_signalled = true; };
  for (const int number : {SIGINT, SIGTERM}) std::signal(number, note_signal);
  if (std::signal(SIGHUP, SIG_IGN) != SIG_IGN) std::signal(SIGHUP, note_signal);  // unless under nohup
  std::optional<Service> service;
  for (;;) {
    messages::Unpacker message(cluster.receive(0, messages::kCommand, [] { return false; }).value());
    const auto command = message.next<messages::Command>();
    if (command == messages::Command::Quit) return;
    if (command == messages::Command::Replicate) {
      service.reset();
      replicate(cluster, message, rank_signalled);
    } else if (command == messages::Command::Outcomes) {
      solve_outcomes(cluster, message, rank_signalled);
    } else if (command == messages::Command::Begin) {
      auto assignment = message.next<messages::RankSetup>();
      if (!service || service->run() != assignment.run)
        service.emplace(cluster, assignment.run, assignment.megabytes);
      service->accept(std::move(assignment));
    } else if (service) {
      service->answer(message);
    }
  }
}

}  // namespace twostage
