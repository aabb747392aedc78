#include "util/communicator.h"

#include <cstring>
#include <utility>

namespace twostage {
namespace {

struct Postmark {
  std::uint64_t task = 0;
  bool farewell = false;
  StopReason reason = StopReason::None;
};

template <typename T>
Bytes with_trailer(Bytes bytes, const T& trailer) {
  bytes.resize(bytes.size() + sizeof trailer);
  std::memcpy(bytes.data() + bytes.size() - sizeof trailer, &trailer, sizeof trailer);
  return bytes;
}

template <typename T>
T take_trailer(Bytes& bytes) {
  T trailer{};
  std::memcpy(&trailer, bytes.data() + bytes.size() - sizeof trailer, sizeof trailer);
  bytes.resize(bytes.size() - sizeof trailer);
  return trailer;
}

}  // namespace

Mailboxes::Mailboxes(int per_rank, Cluster* cluster, long run)
    : per_rank_(per_rank), cluster_(cluster), run_(run), local_(1L * per_rank * per_rank) {}

void Mailboxes::send(int from, int to, Bytes bytes) {
  if (!on_one_rank(from, to))
    return cluster_->post(to / per_rank_, messages::kReplicas + slot(from, to),
                          with_trailer(std::move(bytes), run_));
  const std::lock_guard lock(mutex_);
  local_[slot(from, to)].push_back(std::move(bytes));
  arrived_.notify_all();
}

std::optional<Bytes> Mailboxes::receive(int from, int to, const Stop& stop) {
  constexpr std::chrono::milliseconds kBetweenLooks{2};
  while (!on_one_rank(from, to)) {
    std::optional<Bytes> bytes = cluster_->receive(from / per_rank_, messages::kReplicas + slot(from, to),
                                                   [&] { return stop.requested(); });
    if (!bytes || take_trailer<long>(*bytes) == run_) return bytes;
  }
  std::deque<Bytes>& waiting = local_[slot(from, to)];
  std::unique_lock lock(mutex_);
  while (waiting.empty()) {
    if (stop.requested()) return std::nullopt;
    arrived_.wait_for(lock, kBetweenLooks);
  }
  Bytes bytes = std::move(waiting.front());
  waiting.pop_front();
  return bytes;
}

void Communicator::send(int to, std::uint64_t task, Bytes bytes) {
  if (!left_) mailboxes_.send(index_, to, with_trailer(std::move(bytes), Postmark{task}));
}

std::optional<Bytes> Communicator::receive(int from, std::uint64_t task) {
  if (std::optional<Bytes> bytes = left_ ? std::nullopt : mailboxes_.receive(from, index_, stop_)) {
    const auto postmark = take_trailer<Postmark>(*bytes);
    if (!postmark.farewell && postmark.task == task) return bytes;
    if (postmark.reason != StopReason::None) stop_.request(postmark.reason);
  }
  leave();
  return std::nullopt;
}

std::optional<std::vector<Bytes>> Communicator::all_gather(std::uint64_t task, const Bytes& part) {
  if (stop_.requested()) leave();  // its part may be unfinished
  task |= 1;                       // 0 marks the other messages
  for (int to = 0; to < size(); ++to) {
    if (to != index_) send(to, task, part);
  }
  std::vector<Bytes> parts;
  for (int from = 0; from < size(); ++from) {
    std::optional<Bytes> bytes = from == index_ ? part : receive(from, task);
    if (!bytes) return std::nullopt;
    parts.push_back(std::move(*bytes));
  }
  return parts;
}

void Communicator::leave() {
  if (left_) return;
  left_ = true;
  // The others on a rank are stopped by its first, and that says nothing of the run.
  const Postmark farewell{0, true, mailboxes_.first_on_its_rank(index_) ? stop_.reason() : StopReason::None};
  for (int to = 0; to < size(); ++to) {
    if (to != index_) mailboxes_.send(index_, to, with_trailer({}, farewell));
  }
}

}  // namespace twostage
