#include "solve/replicas.h"

#include "engines/replica.h"
#include "oracle/parallel/stop_relay.h"
#include "search/progress.h"
#include "solve/own_class.h"
#include "solve/plan.h"
#include "util/log.h"
#include "util/quiet.h"

namespace twostage {
namespace {

/// All that a later rank needs.
struct ReplicaSetup {
  long run = 0;
  int per_rank = 1;
  double megabytes = kInfinity;
  Options options;
  std::string engine;
  Sharing sharing = Sharing::None;

  static void fields(auto& archive, auto& setup) {
    archive(setup.run, setup.per_rank, setup.megabytes, setup.options, setup.engine, setup.sharing);
  }
};

ReplicaRoles roles_for(Sharing sharing, Communicator& group) {
  return {sharing == Sharing::Follower ? nullptr : &group, &group};
}

/// A replica after the first. Whatever it finds, it has told the others by the time that it ends.
void run_replica(const Task& task, std::string_view engine, const ReplicaRoles& roles, const Stop& stop) {
  Progress progress(task.problem, stop);
  if (const OwnClass* own = own_class_of(task.problem)) {
    Incumbent incumbent(task.problem, task.options, progress, {});
    own->search({task.problem, task.options, stop, progress, incumbent, false, roles.engine});
    return;
  }
  Evaluator evaluator(task.problem, task.structure, task.options, stop, &progress, roles.evaluator);
  Checker checker(task.problem, task.options, evaluator, progress);
  if (!task.options.start.empty()) checker.offer(task.options.start);
  Run run{task, stop, progress, evaluator, checker, roles.engine};
  const std::vector<const Engine*> engines = all_engines();
  (*std::ranges::find(engines, engine, &Engine::name))->solve(run);
}

/// One that fails only leaves the group, and the first replica then does the work.
void run_quietly(const ReplicaThreads::Replica& replica, Mailboxes& mailboxes, int index, const Stop& stop) {
  Communicator group(mailboxes, index, stop);
  try {
    const log::Quiet quiet;
    replica(group, stop);
  } catch (const std::exception& error) {
    log::detail("Replica {} has failed: {}", index, error.what());
  }
}

/// Starting a thread would add a tenth to the whole run of such a problem.
bool too_small_for_threads(const Task& task) {
  constexpr double kFewEntries = 30;
  return task.options.uses(kLongRounds) && sharing::entry_count(task.problem) < kFewEntries;
}

}  // namespace

ReplicaThreads::ReplicaThreads(Mailboxes& mailboxes, int first, int count, Replica replica)
    : mailboxes_(mailboxes), replica_(std::move(replica)) {
  if (count > 0)
    launcher_ =
        start(first, [this, first, count](const std::stop_token& token) { launch(token, first, count); });
}

/// A replica for which the system has no room leaves the group at once.
std::jthread ReplicaThreads::start(int index, std::function<void(const std::stop_token&)> body) {
  try {
    return std::jthread(std::move(body));
  } catch (const std::system_error&) {
    log::warn("The system has no room for more threads, so one does all the work");
    Communicator(mailboxes_, index, stop_).leave();
    return {};
  }
}

void ReplicaThreads::launch(const std::stop_token& token, int first, int count) {
  constexpr std::chrono::milliseconds kMoment{8};
  std::mutex mutex;
  std::unique_lock lock(mutex);
  if (std::condition_variable_any().wait_for(lock, token, kMoment, [&] { return token.stop_requested(); }))
    return;
  std::vector<std::jthread> others;
  for (int index = first + 1; index < first + count; ++index)
    others.push_back(start(index, [this, index](const std::stop_token& /*token*/) { run(index); }));
  run(first);
}

void ReplicaThreads::run(int index) {
  run_quietly(replica_, mailboxes_, index, stop_);
}

Replicas::Replicas(const Task& task, const Engine& engine, const Stop& stop, bool may_use_ranks)
    : options_(task.options) {
  Cluster* const cluster = may_use_ranks ? Cluster::current() : nullptr;
  if (cluster == nullptr && (options_.threads <= 1 || too_small_for_threads(task))) return;
  const Sharing sharing = engine.sharing(task);
  // A limit on the nodes is kept exactly, which a shared search cannot do.
  const bool counts_nodes = options_.node_limit < std::numeric_limits<long>::max();
  if (sharing == Sharing::None || (sharing == Sharing::Search && counts_nodes)) return;
  const int per_rank = sharing == Sharing::Search ? sharing::replicas_per_rank(task.problem, options_) : 1;
  if (per_rank == 1 && cluster == nullptr) return;
  log::detail("Replicas: {} on each rank.", per_rank);
  if (per_rank > 1) options_.threads = 1;
  options_.scenario_ranks = false;
  if (cluster != nullptr) {
    cluster_ = cluster;
    run_ = messages::next_number();
    messages::Packer message;
    message(messages::Command::Replicate,
            ReplicaSetup{run_, per_rank, stop.megabytes(), options_, std::string(engine.name), sharing});
    message(task.problem);
    for (int rank = 1; rank < cluster->size(); ++rank)
      cluster->post(rank, messages::kCommand, message.bytes());
  }
  Mailboxes& mailboxes = mailboxes_.emplace(per_rank, cluster, run_);
  roles_ = roles_for(sharing, group_.emplace(mailboxes, 0, stop));
  threads_.emplace(mailboxes, 1, per_rank - 1,
                   [own = Task{task.problem, task.structure, options_}, &engine, sharing](
                       Communicator& group, const Stop& own_stop) {
                     run_replica(own, engine.name, roles_for(sharing, group), own_stop);
                   });
}

Replicas::~Replicas() {
  for (int rank = 1; cluster_ != nullptr && rank < cluster_->size(); ++rank)
    cluster_->post(rank, messages::kHalt,
                   messages::Packer()(messages::Halt{run_, StopReason::Interrupted}).bytes());
  if (cluster_ != nullptr) cluster_->log_traffic();
}

void serve_as_replicas(Cluster& cluster, messages::Unpacker& message, const std::atomic<bool>& signalled) {
  const auto setup = message.next<ReplicaSetup>();
  const auto problem = message.next<Problem>();
  const Structure structure = analyse(problem);
  const ReplicaThreads::Replica replica = [&](Communicator& group, const Stop& own_stop) {
    run_replica({problem, structure, setup.options}, setup.engine, roles_for(setup.sharing, group), own_stop);
  };
  const Stop stop(kInfinity, setup.megabytes);
  const StopRelay relay(cluster, {0}, setup.run, stop, &signalled);
  Mailboxes mailboxes(setup.per_rank, &cluster, setup.run);
  const int first = cluster.rank() * setup.per_rank;
  const ReplicaThreads threads(mailboxes, first + 1, setup.per_rank - 1, replica);
  run_quietly(replica, mailboxes, first, stop);
}

}  // namespace twostage
