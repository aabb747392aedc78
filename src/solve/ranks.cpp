#include "solve/ranks.h"

#include <fmt/core.h>

#include <cstdio>

#include "oracle/parallel/other_ranks.h"
#include "oracle/parallel/serving_rank.h"
#include "solve/horizon/outcome_ranks.h"
#include "solve/replicas.h"
#include "util/error.h"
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

/// Hears every later rank, and describes the first difference from `own`.
std::optional<std::string> disagreement(Cluster& cluster, const Job& own) {
  const auto agree = [](const std::string& a, const std::string& b) {
    return a == b || a.empty() || b.empty();
  };
  std::optional<std::string> found;
  for (int rank = 1; rank < cluster.size(); ++rank) {
    const auto other =
        messages::Unpacker(cluster.receive(rank, messages::kReport, [] { return false; }).value())
            .next<Job>();
    const auto [ours, theirs] = std::ranges::mismatch(own, other, agree);
    if (found || (ours == own.end() && theirs == other.end())) continue;
    found = fmt::format("rank 0 has {} where rank {} has {}", ours == own.end() ? "nothing" : *ours, rank,
                        theirs == other.end() ? "nothing" : *theirs);
  }
  return found;
}

}  // namespace

int run_on_ranks(const Job& job, const std::function<int()>& program) {
  const auto* mpi = static_cast<const MpiModule*>(load_module("mpi"));
  if (mpi == nullptr) {
    if (Cluster::launched_rank() > 0) return 0;
    std::fputs("warning: libtwostage_mpi.so cannot be loaded, so the first rank does all the work\n", stderr);
    return program();
  }
  Cluster cluster(*mpi);
  if (cluster.rank() > 0) {
    cluster.send(0, messages::kReport, messages::Packer()(job).bytes());
    return serve_or_fail(cluster);
  }
  if (const std::optional<std::string> difference = disagreement(cluster, job)) {
    dismiss_ranks(cluster);
    throw InputError("the ranks solve one problem together, but " + *difference +
                     "; add --no-mpi to give each rank a job of its own");
  }
  const int code = program();
  dismiss_ranks(cluster);
  return code;
}

}  // namespace twostage
