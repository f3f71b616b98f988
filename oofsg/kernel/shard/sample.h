// Copies chosen graphs of several shards into one new shard, so that a sample of a run's graphs can
// be mined like any other shard. Only the structure and the labels of the graphs are kept.
#pragma once

#include "shard/shard.h"

namespace oofsg {

class Sample {
 public:
  void add(const Shard& shard, Mask mask);
  std::string finish() { return builder_.finish(); }

 private:
  ShardBuilder builder_;
};

}  // namespace oofsg
