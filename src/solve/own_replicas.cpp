#include "solve/own_replicas.h"

#include "model/packer.h"
#include "search/sharing/shared_tree.h"

namespace twostage {

OwnReplicas::OwnReplicas(const OwnRun& run) : run_(run) {
  static const Engine own_search{.sharing = shares_search};
  if (run.group == nullptr)
    started_.emplace(Task{run.problem, structure_, run.options}, own_search, run.stop, run.has_ranks);
}

SearchResult OwnReplicas::search(Tree& tree, Handler& handler,
                                 const std::function<void(const std::vector<double>&)>& try_decision) const {
  const sharing::Replica replica{
      .group = started_ ? started_->roles().engine : run_.group,
      .stop = run_.stop,
      .long_rounds = run_.options.uses(kLongRounds),
      .progress = &run_.progress,
      .value = [&] { return run_.incumbent.value(); },
      .incumbent = [&] { return messages::Packer()(run_.incumbent.solution()->leader).bytes(); },
      .offer =
          [&](Bytes bytes) {
            try_decision(messages::Unpacker(std::move(bytes)).next<std::vector<double>>());
          }};
  return sharing::SharedTree(replica, tree, handler).solve();
}

}  // namespace twostage
