// All patterns of up to a few vertices in a network, with their occurrences, in one pass. No
// candidates are needed, so its cost hardly depends on how many patterns there are.
#pragma once

#include <optional>

#include "search/occurrences/simple_graph.h"
#include "search/occurrences/small_patterns.h"

namespace oofsg {

// Threads share it. It copies the network if `room` allows, and gives the same counts if not.
class WholeCensus {
 public:
  struct Slice {
    std::vector<std::pair<std::string, Amount>> found;  // by the keys of keys.h
    u32 vertices_left;
    std::string remainder;  // from which a further slice goes on, if any are left
  };

  WholeCensus(const Network& network, u32 vertices, Spanning wanted, Form form, u64 room,
              u32 threads, const Pacer& pacer);

  // False if a few hubs would make it far slower than counting each pattern by binomials.
  bool pays() const { return pays_; }

  // The counts from the vertices [first, last). Those of ranges and of slices add up. It pauses
  // when the pacer says so, or when it has met about `most_forms` different sets.
  Slice count(u32 first, u32 last, std::string_view remainder, u32 most_forms, Pacer& pacer) const;

 private:
  template <class View>
  Slice count_in(View& view, u32 vertex, u32 last, std::vector<u32> place, u32 most_forms,
                 Pacer& pacer) const;

  const Network& network_;
  u32 vertices_;
  Spanning wanted_;
  Form form_;
  bool pays_ = true;
  std::optional<SimpleGraph> copy_;
};

}  // namespace oofsg
