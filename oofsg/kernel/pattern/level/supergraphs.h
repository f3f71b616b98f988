// Tells which patterns are closed or maximal, in runs where counting every one-edge extension of a
// pattern cannot. The patterns of one size wait in a table. Each pattern of the next size is then
// taken apart, and offers its support to those of its parts that are waiting. Canonical codes are
// costly, so a part gets one only if a cheap hash of its shape matches a pattern that still waits.
#pragma once

#include "base/pacer.h"
#include "pattern/kind.h"

namespace oofsg {

// For each parent of a block's patterns: its index, and the best support among its children there.
std::vector<std::pair<u32, u64>> best_children(const Patterns& children);

class Supergraphs {
 public:
  struct Options {
    Form form;
    bool by_vertex;     // whether parts lack a vertex, as those of a clique do, and not an edge
    double share;       // of a pattern's support, which a supergraph needs to be of interest
    bool never_larger;  // whether no supergraph can have more support than its part
  };

  Supergraphs(const Alphabet& alphabet, Options options) : alphabet_(alphabet), options_(options) {}

  // Adds the patterns that `mask` includes to those that wait for a supergraph.
  void wait_for(const Patterns& smaller, Mask mask);

  // Takes apart the patterns [first, last) that `mask` includes. Several threads may do so at once.
  // Returns how many canonical codes that took.
  u64 take_apart(const Patterns& larger, u32 first, u32 last, Mask mask, const Pacer& pacer);

  // For each that waited, in order, the support of a supergraph or 0. It reaches the share if any
  // supergraph's does.
  std::vector<u64> found() const;

 private:
  struct Waiting {
    u64 key, support, best;
    u32 next;  // in the same slot
  };

  u64 key_of(u64 shape, u64 support) const;
  bool is_wanted(u64 shape, u64 support) const;
  void offer(const Code& part, u64 support);

  const Alphabet& alphabet_;
  Options options_;
  Dictionary codes_;
  std::vector<Waiting> waiting_;  // per code
  std::vector<u32> slots_{kNone};
  // Per slot: a bit for each key there, by its top bits. It stays in the cache where they do not.
  std::vector<u8> marks_{0};
};

}  // namespace oofsg
