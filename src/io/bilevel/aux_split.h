#pragma once

#include "io/bilevel/aux_reader.h"

namespace twostage {

/// The split that an AUX file states. With IC or IB lines, `model` becomes the whole interdiction model
/// first. Throws InputError where the two do not fit.
Split split_by_aux(const AuxFile& aux, FileModel& model);

}  // namespace twostage
