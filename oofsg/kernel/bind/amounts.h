// Converts between an Amount, which is a count of any size, and a Python integer. The caller must
// hold the GIL.
#pragma once

#include "base/amount.h"
#include "bind/bind.h"

namespace oofsg {

inline nb::object to_int(const Amount& amount) {
  if (!amount.is_huge()) return nb::int_(amount.clipped());
  return nb::int_(0).attr("from_bytes")(array_as_bytes(amount.natural().digits), "little");
}

inline Amount to_amount(nb::handle number) {
  if (u64 small; nb::try_cast(number, small)) return small;
  Natural natural{std::vector<u32>(nb::cast<size_t>(number.attr("bit_length")()) / 32 + 1)};
  size_t size = natural.digits.size() * sizeof(u32);
  auto raw = nb::cast<nb::bytes>(number.attr("to_bytes")(size, "little"));
  std::memcpy(natural.digits.data(), raw.c_str(), size);
  return Amount(std::move(natural));
}

}  // namespace oofsg
