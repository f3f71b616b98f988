// Discovers the steps that extend a connected pattern, by reading its instances' adjacency lists.
#pragma once

#include <algorithm>

#include "walk.h"

namespace oofsg {

// `IsFree(row, vertex)` tells whether a step may add the vertex to that row's instance.
template <class IsFree>
class Scan {
 public:
  Scan(Walk& walk, const Rows& rows, IsFree is_free)
      : walk_(walk), tile_(walk.tile()), rows_(rows), is_free_(is_free) {}

  void run(u32 node) {
    Step step = walk_.step(node);
    u32 count = walk_.vertices_before(node);
    if (walk_.plan.roles[node] == Role::kBlanket) return blanket(node, count);
    const u32* from = rows_.column(step.from);
    const u32* to = step.to < count ? rows_.column(step.to) : nullptr;
    for (u32 row = 0; row < rows_.size; ++row) {
      if (row % 256 == 255) walk_.check_stop();
      u32 graph = graph_of(from[row]);
      for (const Arc *arc = tile_.begin(from[row]), *end = tile_.end(from[row]); arc != end;
           ++arc) {
        if (to ? arc->target == to[row] : is_free_(row, arc->target)) {
          walk_.discoverer.see({step.from, step.to, arc->type}, graph, row, false);
        }
      }
    }
  }

 private:
  u32 graph_of(u32 vertex) const { return tile_.first_graph + tile_.graph(vertex); }

  void blanket(u32 node, u32 count) {
    require(walk_.tiles.options.bridges, "a blanket needs the bridges");
    Code code;
    std::vector<Step> own;
    walk_.plan.tree.spell(walk_.plan.tree.up[node], code);
    for (u32 position = 0; position < count; ++position) {
      own.clear();
      for (Step step : code) {
        if (step.from == position) {
          own.push_back(step);
        } else if (step.to == position) {
          own.emplace_back(position, step.from, walk_.tiles.alphabet.types[step.type].reverse);
        }
      }
      blanket_at(position, count, own);
    }
  }

  // `own` holds the pattern's edges at `position`. A closing edge is listed from its earlier end.
  void blanket_at(u32 position, u32 count, const std::vector<Step>& own) {
    const u32* from = rows_.column(position);
    for (u32 row = 0; row < rows_.size; ++row) {
      const Arc *arc = tile_.begin(from[row]), *end = tile_.end(from[row]);
      if (size_t(end - arc) == own.size()) continue;
      if (row % 256 == 255) walk_.check_stop();
      u32 graph = graph_of(from[row]);
      size_t others = end - arc;
      for (const Arc* at = arc; at != end; ++at) {
        if (!is_free_(row, at->target)) continue;
        --others;
        bool bridge = tile_.bridges[at - tile_.arcs.data()];
        walk_.discoverer.see({position, count, at->type}, graph, row, bridge);
      }
      for (; others > own.size() && arc != end; ++arc) {
        u32 to = position;
        while (to < count && rows_.column(to)[row] != arc->target) ++to;
        Step closing(position, to, arc->type);
        if (to < count && std::find(own.begin(), own.end(), closing) == own.end()) {
          walk_.discoverer.see(closing, graph, row, true);
        }
      }
    }
  }

  Walk& walk_;
  const Tile& tile_;
  const Rows& rows_;
  IsFree is_free_;
};

}  // namespace oofsg
