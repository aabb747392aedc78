#pragma once

#include "util/cluster.h"

namespace twostage {

/// Answers the first rank's queries until it is done. SIGINT and SIGTERM here stop its run.
void serve_first_rank(Cluster& cluster);

}  // namespace twostage
