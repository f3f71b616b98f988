#include "tile/network.h"

#include <unistd.h>

#include <optional>
#include <system_error>

#include "pattern/general/generality.h"

namespace oofsg {
namespace {

// Keeps the order of those with one type.
void sort_by_type(std::vector<Arc>& arcs) {
  constexpr u32 kBits = 11;
  u32 largest = 0;
  for (Arc arc : arcs) largest = std::max(largest, arc.type);
  std::vector<Arc> sorted(arcs.size());
  for (u32 shift = 0; shift < 32 && largest >> shift; shift += kBits) {
    std::vector<u32> ends((1 << kBits) + 1);
    auto digit = [=](Arc arc) { return arc.type >> shift & ((1 << kBits) - 1); };
    for (Arc arc : arcs) ++ends[digit(arc) + 1];
    std::partial_sum(ends.begin(), ends.end(), ends.begin());
    for (Arc arc : arcs) sorted[ends[digit(arc)]++] = arc;
    arcs.swap(sorted);
  }
}

}  // namespace

std::array<std::string, 3> NetworkWriter::add(const VertexBlock& block) {
  if (block.first == 0) graph_start_ = vertices_;
  require(graph_start_ + block.first == vertices_, "a graph's blocks do not follow one another");
  std::vector<u32> vertex_labels, edge_labels;
  for (size_t label = 0; label < block.labels.size(); ++label) {
    vertex_labels.push_back(alphabet_.vertex_labels.find(block.labels[label]));
    edge_labels.push_back(alphabet_.edge_labels.find(block.labels[label]));
  }
  auto type_of = [&](u32 label, VertexBlock::Link link) {
    u32 edge_label = edge_labels[link.edge_label], other = vertex_labels[link.target_label];
    if (link.way != VertexBlock::kIn)
      return alphabet_.find(label, link.way == VertexBlock::kOut, edge_label, other);
    return alphabet_.ends(other, edge_label, label, true).second;
  };

  u32 rare = kind_of(alphabet_).type_of_rare_edges(alphabet_);
  std::optional<MatchingTypes> general;
  if (!block.ancestry.empty()) general.emplace(block.labels, block.ancestry, alphabet_);
  Writer starts, out;
  if (vertices_ == 0 && block.size()) starts.value<u64>(0);
  std::vector<Arc> arcs, index;
  for (u32 vertex = 0; vertex < block.size(); ++vertex) {
    u32 label = vertex_labels[block.vertex_labels[vertex]];
    arcs.clear();
    bool has_a_label = label != kNone || general;
    for (u32 at = block.arc_starts[vertex]; has_a_label && at < block.arc_starts[vertex + 1];
         ++at) {
      VertexBlock::Link link = block.link(block.arc_links[at]);
      auto add_arc = [&](u32 type) {
        if (type != kNone && (type >= types_.size() || types_[type]))
          arcs.push_back({u32(graph_start_ + block.targets[at]), type});
      };
      if (general) {
        general->for_each(block.vertex_labels[vertex], link, add_arc);
        continue;
      }
      u32 type = type_of(label, link);
      add_arc(type == kNone && vertex_labels[link.target_label] != kNone ? rare : type);
    }
    std::sort(arcs.begin(), arcs.end());
    arcs.erase(std::unique(arcs.begin(), arcs.end(), [](Arc a, Arc b) { return !(a < b); }),
               arcs.end());
    for (Arc arc : arcs) {
      out.value(arc);
      Arc own{u32(vertices_ + vertex), arc.type};
      if (index.empty() || index.back().target != own.target || index.back().type != own.type)
        index.push_back(own);
      targets_end_ = std::max<u64>(targets_end_, arc.target + u64{1});
    }
    starts.value(arcs_ += arcs.size());
  }
  vertices_ += block.size();
  require(vertices_ < kNone, "more than 4,294,967,294 vertices");
  sort_by_type(index);
  index_starts_.push_back(index_starts_.back() + index.size());
  std::string indexed(reinterpret_cast<const char*>(index.data()), index.size() * sizeof(Arc));
  return {std::move(starts.data), std::move(out.data), std::move(indexed)};
}

void read_at(int file, u64 offset, void* out, size_t bytes) {
  for (char* rest = static_cast<char*>(out); bytes;) {
    ssize_t got = pread(file, rest, bytes, offset);
    if (got < 0 && errno == EINTR) continue;
    if (got <= 0) throw std::system_error(got ? errno : EIO, std::generic_category());
    rest += got, offset += got, bytes -= got;
  }
}

void ShortStarts::load(int file, u64 count) {
  PagedArray<u64> starts(file, count, 1 << 12);
  bases.reserve(count / kGroup + 1);
  offsets.reserve(count);
  for (u64 vertex = 0; vertex < count; ++vertex) {
    if (vertex % kGroup == 0) bases.push_back(starts[vertex]);
    offsets.push_back(std::min<u64>(starts[vertex] - bases.back(), kFar));
  }
}

Network::Network(const NetworkWriter& written, Files its_files, size_t memory, u32 threads)
    : alphabet(written.alphabet_),
      files(its_files),
      vertices(written.vertices_),
      arc_count(written.arcs_),
      index_starts_(written.index_starts_) {
  require(written.targets_end_ <= vertices, "an edge leaves its graph");
  if (vertices == 0) return;
  if (sizeof(u64) * (vertices + u64{1}) + sizeof(Arc) * arc_count > memory) {
    size_t short_bytes = (vertices + size_t{1}) * 9 / 4;
    if (2 * short_bytes < memory) {
      short_starts.load(files.starts, vertices + u64{1});
      memory -= short_bytes;
    }
    cache_bytes = std::max<size_t>(memory / threads, 1);
    return;
  }
  starts.resize(vertices + size_t{1});
  arcs.resize(arc_count);
  read_at(files.starts, 0, starts.data(), sizeof(u64) * starts.size());
  read_at(files.arcs, 0, arcs.data(), sizeof(Arc) * arcs.size());
}

void Network::for_each_with(u32 type,
                            const std::function<void(const std::vector<Arc>&)>& take) const {
  constexpr u64 kReadAtOnce = 512;
  std::vector<Arc> some;
  auto read = [&](u64 first, u64 count) {
    some.resize(count);
    read_at(files.index, first * sizeof(Arc), some.data(), count * sizeof(Arc));
  };
  for (size_t block = 0; block + 1 < index_starts_.size(); ++block) {
    u64 first = index_starts_[block], end = index_starts_[block + 1];
    for (u64 last = end; last - first > kReadAtOnce;) {
      u64 middle = first + (last - first) / 2;
      read(middle, 1);
      (some[0].type < type ? first : last) = middle;
    }
    for (bool more = true; more && first < end; first += kReadAtOnce) {
      read(first, std::min(kReadAtOnce, end - first));
      more = some.back().type <= type;
      some.erase(
          std::remove_if(some.begin(), some.end(), [=](Arc own) { return own.type != type; }),
          some.end());
      take(some);
    }
  }
}

std::unique_ptr<Network::Cache> Network::borrow_cache() const {
  if (std::lock_guard locked(lock_); !idle_caches_.empty()) {
    auto cache = std::move(idle_caches_.back());
    idle_caches_.pop_back();
    return cache;
  }
  // The starts are far fewer than the arcs, but each look at a vertex needs one.
  size_t for_starts = cache_bytes / (short_starts.offsets.empty() ? 2 : 64);
  return std::unique_ptr<Cache>(new Cache{{files.starts, vertices + u64{1}, for_starts},
                                          {files.arcs, arc_count, cache_bytes - for_starts}});
}

void Network::give_back(std::unique_ptr<Cache> cache) const {
  std::lock_guard locked(lock_);
  idle_caches_.push_back(std::move(cache));
}

}  // namespace oofsg
