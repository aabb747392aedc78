#pragma once

#include "engines/benders/l_shaped_handler.h"

namespace twostage::benders {

/// Finds a good incumbent by short searches that take the second stage as its LPs, so that few decisions ever
/// need their integer second stage. On the way it fills the hierarchy with bundles. The linking columns must
/// be integer. The result's bound and counts are valid for the problem itself.
SearchResult find_incumbent_by_lps(const Decomposition& decomposition);

}  // namespace twostage::benders
