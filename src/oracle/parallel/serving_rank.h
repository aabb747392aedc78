#pragma once

#include <atomic>

#include "oracle/parallel/messages.h"

namespace twostage {

/// Obeys a command that the layers above have given. The flag tells of a signal.
using RankService = void (*)(Cluster&, messages::Unpacker&, const std::atomic<bool>&);

/// Answers the first rank's queries until it is done, and passes Command::Replicate and Command::Outcomes on.
/// SIGINT, SIGTERM and SIGHUP here stop its run.
void serve_first_rank(Cluster& cluster, RankService replicate, RankService solve_outcomes);

}  // namespace twostage
