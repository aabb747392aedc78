#pragma once

#include "io/read_problem.h"
#include "io/scenarios/stoch_reader.h"
#include "model/origin.h"

namespace twostage {

/// Brings what the files say into the order and the minimised sense of Problem.
///
/// A first-stage row that holds later columns or random data is a coupling row where the follower has an
/// objective of its own. Otherwise there is one decision maker, and the row joins the later period.
Instance assemble(FileModel model, Split split, std::optional<StochFile> stoch,
                  std::vector<Origin::Switches> switches, PeriodsApart apart);

}  // namespace twostage
