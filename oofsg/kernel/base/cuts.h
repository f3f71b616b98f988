// Answers questions about edge connectivity, for runs that want only patterns which stay connected
// when some edges are removed. A subgraph is called sturdy if it survives the loss of any `least` -
// 1 of its edges. A Cuts object keeps scratch space between calls, so each thread needs its own.
#pragma once

#include "base/plain_graph.h"

namespace oofsg {

class Cuts {
 public:
  // Per link: false if it surely lies in no subgraph that survives the loss of `least` - 1 edges,
  // since it is a bridge or has an end of too low a degree. With `simple`, a link is one edge.
  const std::vector<u8>& sturdy_links(const PlainGraph& graph, u32 least, bool simple);

  // Whether each vertex has `least` paths that share no edge to the vertices that are `safe`.
  bool all_hold_to(const PlainGraph& graph, std::vector<u8>& safe, u32 least);

  // Per vertex, a number that it shares with the others of its piece: a largest subgraph that
  // survives the loss of any `least` - 1 edges.
  std::vector<u32> sturdy_pieces(u32 vertices, std::vector<std::pair<u32, u32>> edges, u32 least);

 private:
  struct Visit {
    u32 vertex, link, next;
  };

  void peel(const PlainGraph& graph, u32 least, bool simple);
  bool drop_bridges(const PlainGraph& graph, u32 least, bool simple);
  bool add_path(const PlainGraph& graph, u32 source, const std::vector<u8>& safe);

  std::vector<u8> kept_;
  std::vector<u32> degrees_, queue_, entered_, lowest_;
  std::vector<Visit> stack_;
  std::vector<int> flows_;  // per link, from `a` to `b`
  std::vector<PlainGraph::End> came_from_;
  std::vector<u32> used_links_;
};

}  // namespace oofsg
