// All graphs of a run as one network, which need not fit in memory: the frequent arcs of every
// vertex, sorted and without repeats, as in adjacency.h. It lies in three files: where each
// vertex's arcs start (u64); the arcs; and an index, which has for each block the types that each
// of its vertices has, as sorted arcs to that vertex. The caller opens them, and keeps them open.
#pragma once

#include <array>
#include <functional>
#include <mutex>

#include "pattern/adjacency.h"
#include "shard/vertex_block.h"
#include "tile/paged_array.h"

namespace oofsg {

// Makes the files' contents, a block at a time. Vertices are numbered through all graphs.
class NetworkWriter {
 public:
  // `types` is a byte for each type of edge, zero for those to leave out; empty for none.
  NetworkWriter(const Alphabet& alphabet, std::string types)
      : alphabet_(alphabet), types_(std::move(types)) {
    require(types_.empty() || types_.size() == alphabet.edge_types(), "types of another run");
  }
  // What to append to each file.
  std::array<std::string, 3> add(const VertexBlock& block);

 private:
  friend struct Network;

  const Alphabet& alphabet_;
  std::string types_;
  u64 vertices_ = 0, graph_start_ = 0, arcs_ = 0, targets_end_ = 0;
  std::vector<u64> index_starts_{0};  // per block, and one past the last
};

// Where arcs start, in two bytes a vertex, which spares a search from disk half of its reads.
struct ShortStarts {
  static constexpr u32 kGroup = 32, kFar = 0xFFFF;
  std::vector<u64> bases;    // per group of vertices
  std::vector<u16> offsets;  // per vertex: from its group's base, or kFar

  void load(int file, u64 count);
};

struct Network {
  struct Files {
    int starts, arcs, index;
  };
  struct Cache {
    PagedArray<u64> starts;
    PagedArray<Arc> arcs;
  };

  // It is read into memory if it fits in `memory`. Otherwise each of `threads` caches its share.
  Network(const NetworkWriter& written, Files its_files, size_t memory, u32 threads);

  // Calls `take` with the vertices that have an arc of this type, some at a time, in rising order.
  void for_each_with(u32 type, const std::function<void(const std::vector<Arc>&)>& take) const;

  // A cache outlasts its task, as the next one searches nearby.
  std::unique_ptr<Cache> borrow_cache() const;
  void give_back(std::unique_ptr<Cache> cache) const;

  const Alphabet& alphabet;
  Files files;
  u32 vertices;
  u64 arc_count = 0;
  size_t cache_bytes = 0;  // for one thread; 0 if it is all in memory
  std::vector<u64> starts;
  std::vector<Arc> arcs;
  std::vector<u8> guarantees;  // per arc, on request: a bit for each Guarantee that it gives
  ShortStarts short_starts;    // if only these fit

 private:
  std::vector<u64> index_starts_;
  mutable std::vector<std::unique_ptr<Cache>> idle_caches_;
  mutable std::mutex lock_;
};

// Arcs by their places in the network.
struct ArcRange {
  u64 first, last;
  u64 size() const { return last - first; }
};

// One thread's way into a network, in memory or through its cache.
template <class Starts, class ArcArray>
struct NetworkReader {
  const Network& whole;
  Starts starts;
  ArcArray arcs;

  ArcRange all(u32 vertex) { return {starts[vertex], starts[vertex + 1]}; }

  ArcRange of_type(u32 vertex, u32 type) {
    ArcRange range = all(vertex);
    range.first = first_where(range, [=](Arc arc) { return arc.type >= type; });
    return {range.first, first_where(range, [=](Arc arc) { return arc.type > type; })};
  }

  bool has(u32 vertex, Arc wanted) {
    ArcRange range = all(vertex);
    u64 found = first_where(range, [=](Arc arc) { return !(arc < wanted); });
    return found != range.last && !(wanted < arcs[found]);
  }

  bool has_types_of(u32 vertex, Arcs wanted) {
    ArcRange range = all(vertex);
    if (range.size() < wanted.size()) return false;
    for (Arc arc : wanted) {
      range.first = first_where(range, [=](Arc own) { return own.type >= arc.type; });
      if (range.first == range.last || arcs[range.first++].type != arc.type) return false;
    }
    return true;
  }

  template <class Test>
  u64 first_where(ArcRange range, Test test) {
    while (range.size() > Arcs::kMostScanned) {
      u64 middle = range.first + range.size() / 2;
      test(arcs[middle]) ? range.last = middle : range.first = middle + 1;
    }
    while (range.first < range.last && !test(arcs[range.first])) ++range.first;
    return range.first;
  }
};

struct CachedStarts {
  const ShortStarts& held;
  PagedArray<u64>& paged;

  u64 operator[](u32 vertex) const {
    u32 offset = held.offsets.empty() ? ShortStarts::kFar : held.offsets[vertex];
    return offset == ShortStarts::kFar ? paged[vertex]
                                       : held.bases[vertex / ShortStarts::kGroup] + offset;
  }
};

template <class Work>
auto with_reader(const Network& network, Work work) {
  if (!network.cache_bytes) {
    NetworkReader<const u64*, const Arc*> reader{network, network.starts.data(),
                                                 network.arcs.data()};
    return work(reader);
  }
  auto cache = network.borrow_cache();
  struct Returner {
    const Network& network;
    std::unique_ptr<Network::Cache>& cache;
    ~Returner() { network.give_back(std::move(cache)); }
  } returner{network, cache};
  NetworkReader<CachedStarts, PagedArray<Arc>&> reader{
      network, {network.short_starts, cache->starts}, cache->arcs};
  return work(reader);
}

}  // namespace oofsg
