#pragma once

#include <atomic>

#include "oracle/parallel/messages.h"

namespace twostage {

/// Obeys Command::Replicate. The flag tells of a signal.
using ReplicaService = void (*)(Cluster&, messages::Unpacker&, const std::atomic<bool>&);

/// Answers the first rank's queries until it is done. SIGINT, SIGTERM and SIGHUP here stop its run.
void serve_first_rank(Cluster& cluster, ReplicaService replicate);

}  // namespace twostage
