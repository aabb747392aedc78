#include "solve/ranks.h"

#include <cstdio>

#include "oracle/parallel/other_ranks.h"
#include "oracle/parallel/serving_rank.h"
#include "solve/horizon/outcome_ranks.h"
#include "solve/replicas.h"
#include "util/module.h"

namespace twostage {
namespace {

int serve_or_fail(Cluster& cluster) {
  try {
    serve_first_rank(cluster, serve_as_replicas, horizon::serve_outcomes);
    return 0;
  } catch (const std::exception& error) {
    std::fprintf(stderr, "error: rank %d failed: %s\n", cluster.rank(), error.what());
    cluster.abandon();
    return 1;
  }
}

}  // namespace

int run_on_ranks(const std::function<int()>& program) {
  const std::optional<int> rank = Cluster::launched_rank();
  if (!rank) return program();
  const auto* mpi = static_cast<const MpiModule*>(load_module("mpi"));
  if (mpi == nullptr) {
    if (*rank > 0) return 0;
    std::fputs("warning: libtwostage_mpi.so cannot be loaded, so the first rank does all the work\n", stderr);
    return program();
  }
  Cluster cluster(*mpi);
  if (cluster.rank() > 0) return serve_or_fail(cluster);
  const int code = program();
  dismiss_ranks(cluster);
  return code;
}

}  // namespace twostage
