// What the kernel's fuzzers share. OOFSG_FUZZ names the target, and `run.py` explains the rest.
#pragma once

#include <cstdlib>
#include <map>

#include "base/bytes.h"

namespace oofsg {

// The first byte of an input is a `choice` among the target's settings.
using FuzzTarget = void (*)(u8 choice, std::string_view data);

inline int fuzz(const std::map<std::string, FuzzTarget>& targets, const u8* data, size_t size) {
  static const FuzzTarget target = targets.at(std::getenv("OOFSG_FUZZ"));
  if (size) target(data[0], {reinterpret_cast<const char*>(data) + 1, size - 1});
  return 0;
}

// Any other exception ends the program, and so does BadData outside this.
template <class Work>
void may_refuse(Work work) {
  try {
    work();
  } catch (const BadData&) {
  }
}

inline void expect(bool holds) {
  if (!holds) std::abort();
}

}  // namespace oofsg
