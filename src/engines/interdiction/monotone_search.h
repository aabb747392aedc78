// A zero-sum game with a monotone follower, by branch and cut over the leader's columns and θ alone.
#pragma once

#include "engines/engine.h"
#include "engines/interdiction/game.h"

namespace twostage::interdiction {

SearchResult search_monotone(Run& run, Game game, long node_limit);

}  // namespace twostage::interdiction
