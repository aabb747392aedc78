// Follower rows that cannot matter to a leader who already has a good decision.
//
// Let the follower pack, let p be the leader's costs of its columns, and let θ be a cost that is of no more
// interest. A reply that costs θ or more has a part that costs between θ and θ + max p. If every such part
// meets a row, then without that row the follower reaches θ against just the same decisions, and below θ its
// value is the same.
#pragma once

#include "engines/interdiction/game.h"

namespace twostage::interdiction {

/// The follower's rows that may bind below `theta`. The game must be Game::packing().
std::vector<Row> rows_that_bind_below(const Game& game, double theta);

}  // namespace twostage::interdiction
