#include "solve/horizon/outcome_ranks.h"

#include "oracle/parallel/messages.h"
#include "oracle/parallel/stop_relay.h"

namespace twostage {

void serialize(auto& archive, Policy::Cut& cut) {
  archive(cut.constant, cut.slope);
}

namespace horizon {
namespace {

struct Question {
  int period = 0;
  int shares = 1;
  bool whole = false;
  std::vector<double> state;
  Policy::Period news;  ///< The cuts that the next period has gained.

  static void fields(auto& archive, auto& question) {
    archive(question.period, question.shares, question.whole, question.state, question.news.cuts,
            question.news.feasibility_cuts);
  }
};

}  // namespace

OutcomeRanks::OutcomeRanks(const std::vector<PeriodModel>& models,
                           std::span<const benders::CostModel> futures, const Options& options,
                           const Stop& stop)
    : models_(models), futures_(futures), told_(models.size()), cluster_(Cluster::current()) {
  if (cluster_ == nullptr) return;
  run_ = messages::next_number();
  const Bytes setup =
      messages::Packer()(messages::Command::Outcomes, run_, stop.megabytes(), options, models).bytes();
  for (int rank = 1; rank < cluster_->size(); ++rank) cluster_->post(rank, messages::kCommand, setup);
  mailboxes_.emplace(1, cluster_, run_);
  group_.emplace(*mailboxes_, 0, stop);
}

OutcomeRanks::~OutcomeRanks() {
  if (cluster_ == nullptr) return;
  const Bytes halt = messages::Packer()(messages::Halt{run_, StopReason::Interrupted}).bytes();
  for (int rank = 1; rank < cluster_->size(); ++rank) cluster_->post(rank, messages::kHalt, halt);
  cluster_->log_traffic();
}

/// A period always has the same shares, so the same ranks get all of its news.
void OutcomeRanks::ask(int period, std::span<const double> state, int shares, bool whole) {
  Question question{period, shares, whole, {state.begin(), state.end()}};
  if (period + 1 < std::ssize(futures_)) {
    const benders::CostModel& future = futures_[period + 1];
    const std::size_t size = models_[period].outgoing.size();
    question.news.cuts = listed_cuts(future.optimality, told_[period].cuts, size);
    question.news.feasibility_cuts = listed_cuts(future.feasibility, told_[period].feasibility_cuts, size);
    told_[period] = {future.optimality.size(), future.feasibility.size()};
  }
  const Bytes bytes = messages::Packer()(question).bytes();
  for (int rank = 1; rank < shares; ++rank) group_->send(rank, bytes);
}

std::vector<Period::Answer> OutcomeRanks::solve(Periods& periods, int period, std::span<const double> state,
                                                bool whole) {
  const int shares = group_ && !group_->has_left() ? periods[period].shares_among(group_->size()) : 1;
  if (shares > 1) ask(period, state, shares, whole);
  std::vector<Period::Answer> answers = periods[period].solve_share(state, 0, shares, whole);
  for (int rank = 1; rank < shares; ++rank) {
    std::optional<Bytes> bytes = group_->receive(rank);
    std::vector<Period::Answer> share =
        bytes ? messages::Unpacker(std::move(*bytes)).next<std::vector<Period::Answer>>()
              : periods[period].solve_share(state, rank, shares, whole);
    std::ranges::move(share, std::back_inserter(answers));
  }
  return answers;
}

void serve_outcomes(Cluster& cluster, messages::Unpacker& message, const std::atomic<bool>& signalled) {
  const auto run = message.next<long>();
  const Stop stop(kInfinity, message.next<double>());
  const auto options = message.next<Options>();
  const auto models = message.next<std::vector<PeriodModel>>();
  const StopRelay relay(cluster, {0}, run, stop, &signalled);
  Mailboxes mailboxes(1, &cluster, run);
  Communicator group(mailboxes, cluster.rank(), stop);
  std::vector<benders::CostModel> futures(models.size() + 1);
  Periods periods(models, futures, options, stop);
  for (std::optional<Bytes> bytes = group.receive(0); bytes; bytes = group.receive(0)) {
    const auto question = messages::Unpacker(std::move(*bytes)).next<Question>();
    add_cuts(futures[question.period + 1], question.news);
    const std::vector<Period::Answer> answers =
        periods[question.period].solve_share(question.state, cluster.rank(), question.shares, question.whole);
    // Answers that were cut short would pass for a failure, whereas leaving tells the reason.
    if (stop.requested()) return;
    group.send(0, messages::Packer()(answers).bytes());
  }
}

}  // namespace horizon
}  // namespace twostage
