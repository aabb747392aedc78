#pragma once

#include "io/file_model.h"
#include "io/text/text_file.h"

namespace twostage {

/// Free or fixed MPS, with the conventions of CoinUtils. Throws InputError.
FileModel read_mps(const TextFile& file);

}  // namespace twostage
