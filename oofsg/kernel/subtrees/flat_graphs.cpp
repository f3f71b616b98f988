#include "subtrees/flat_graphs.h"

namespace oofsg {
namespace {

class Flattener {
 public:
  explicit Flattener(FlatGraphs& flat) : flat_(flat), alphabet_(flat.alphabet) {
    for (u32 type = 0; type < alphabet_.edge_types(); ++type) {
      slots_.push_back((type - alphabet_.type_starts[alphabet_.types[type].source]) << kSlotShift);
    }
    flat.label_starts.assign(alphabet_.type_starts.size() + 1, 0);
  }

  void add(const Tile& tile, u32 graph) {
    auto [first, last] = tile.slots_of(graph);
    bool has_twins = number_vertices(tile, first, last);
    u32 count = order_.size(), index = flat_.size(), start = flat_.words.size();
    u32 at = 2 + count / 2, size = at + tile.arc_starts[last] - tile.arc_starts[first];
    if (count == 0) return;
    if (count > FlatGraph::kMostVertices || size > FlatGraph::kMostWords ||
        index >> (32 - FlatGraph::kVertexBits)) {
      throw Overflow();
    }
    flat_.most_vertices = std::max(flat_.most_vertices, count);
    flat_.starts.push_back(start);
    flat_.words.resize(start + size);
    u32* words = flat_.words.data() + start;
    words[0] = index << FlatGraph::kVertexBits | count;
    offsets_.resize(count + 1);
    for (u32 vertex = 0; vertex < count; ++vertex) {
      u32 slot = order_[vertex];
      offsets_[vertex] = at;
      for (Arc arc : tile.view()[slot]) words[at++] = slots_[arc.type] | ends_[arc.target - first];
      if (has_twins) std::sort(words + offsets_[vertex], words + at);
      if (ends_[slot - first] & 1) continue;
      u32 label = alphabet_.types[tile.begin(slot)->type].source;
      roots_.emplace_back(label, index << FlatGraph::kVertexBits | vertex);
      ++flat_.label_starts[label + 2];
    }
    offsets_[count] = at;
    std::memcpy(words + 1, offsets_.data(), 2 * offsets_.size());
  }

  void finish() {
    std::vector<u32>& starts = flat_.label_starts;
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    flat_.roots.resize(roots_.size());
    for (auto [label, root] : roots_) flat_.roots[starts[label + 1]++] = root;
    starts.pop_back();
    flat_.words.resize(flat_.words.size() + kExitSlack);
    flat_.words.shrink_to_fit();
  }

 private:
  // Leaves out the vertices that have no arc. Returns whether any of the others are twins.
  bool number_vertices(const Tile& tile, u32 first, u32 last) {
    order_.clear();
    firsts_.resize(last - first);
    ends_.resize(last - first);
    bool has_twins = false;
    for (u32 slot = first; slot < last; ++slot) {
      if (tile.begin(slot) == tile.end(slot)) continue;
      u32 twin = tile.earlier_twin[slot];
      firsts_[slot - first] = twin == kNone ? slot : firsts_[twin - first];
      has_twins |= twin != kNone;
      order_.push_back(slot);
    }
    auto place = [&](u32 slot) { return std::pair(firsts_[slot - first], slot); };
    if (has_twins) {
      std::sort(order_.begin(), order_.end(), [&](u32 a, u32 b) { return place(a) < place(b); });
    }
    for (u32 vertex = 0; vertex < order_.size(); ++vertex) {
      ends_[order_[vertex] - first] = 2 * vertex + (tile.earlier_twin[order_[vertex]] != kNone);
    }
    return has_twins;
  }

  FlatGraphs& flat_;
  const Alphabet& alphabet_;
  std::vector<u32> slots_;   // per type: the upper half of its arcs
  std::vector<u32> order_;   // per vertex: its slot in the tile
  std::vector<u32> firsts_;  // per slot of the graph in the tile: that of the first of its twins
  std::vector<u32> ends_;    // likewise: the lower half of the arcs that reach it
  std::vector<u16> offsets_;
  std::vector<std::pair<u32, u32>> roots_;  // with their labels
};

// Its loops have no early way out, so that they become vectors.
bool is_sound(FlatGraph graph, u32 room, u32 types) {
  u32 count = graph.vertices();
  if (count > FlatGraph::kMostVertices || 2 + count / 2 > room || graph.size() > room) return false;
  u32 faults = graph.offset(0) != 2 + count / 2;
  for (u32 vertex = 0; vertex < count; ++vertex) {
    faults |= graph.offset(vertex) > graph.offset(vertex + 1);
  }
  for (u32 at = graph.offset(0), end = graph.size(); at < end; ++at) {
    faults |= vertex_of_exit(graph.words[at]) >= count;
    faults |= slot_of_exit(graph.words[at]) >= types;
  }
  return !faults;
}

}  // namespace

u32 most_types_of_a_label(const Alphabet& alphabet) {
  u32 most = 0;
  for (size_t label = 0; label + 1 < alphabet.type_starts.size(); ++label) {
    most = std::max(most, alphabet.type_starts[label + 1] - alphabet.type_starts[label]);
  }
  return most;
}

FlatGraphs::FlatGraphs(const Tiles& tiles) : alphabet(tiles.alphabet) {
  require(alphabet.direction <= Direction::kGiven &&
              kind_of(alphabet).type_of_rare_edges(alphabet) == kNone,
          "this kind has no subtrees");
  if (most_types_of_a_label(alphabet) > kMostTypesOfALabel) throw Overflow();
  Flattener flattener(*this);
  for (const Tile& tile : tiles.tiles) {
    for (u32 graph = 0; graph < tile.graphs.size(); ++graph) flattener.add(tile, graph);
  }
  flattener.finish();
}

FlatGraphs::FlatGraphs(const Alphabet& run_alphabet, std::string_view data)
    : alphabet(run_alphabet) {
  Reader in(data);
  for (auto* column : {&words, &starts, &roots, &label_starts}) *column = in.array<u32>();
  require(words.size() >= kExitSlack && label_starts.size() == alphabet.type_starts.size() &&
              std::is_sorted(label_starts.begin(), label_starts.end()) &&
              label_starts.back() == roots.size(),
          "flat graphs of another run");
  u32 end = words.size() - kExitSlack;
  u32 types = std::min(most_types_of_a_label(alphabet), kMostTypesOfALabel);
  for (u32 index = 0; index < size(); ++index) {
    require(starts[index] < end && (*this)[index].index() == index &&
                is_sound((*this)[index], end - starts[index], types),
            "a flat graph lies outside its block");
    most_vertices = std::max(most_vertices, (*this)[index].vertices());
  }
  for (const u32& root : roots) {
    FlatGraph named{&root};  // A root has the form of a graph's first word.
    require(named.index() < size() && named.vertices() < (*this)[named.index()].vertices(),
            "a root lies outside its graph");
  }
}

FlatGraphs::FlatGraphs(const FlatGraphs& all, double share) : alphabet(all.alphabet) {
  constexpr u32 kGoldenRatio = 0x9E3779B9;  // Its multiples fill the 32-bit numbers most evenly.
  std::vector<u32> indices(all.size(), kNone);
  for (u32 index = 0; index < all.size(); ++index) {
    if (u32((index + all.words.size()) * kGoldenRatio) >= share * 0x1p32) continue;
    FlatGraph graph = all[index];
    indices[index] = size();
    starts.push_back(words.size());
    words.insert(words.end(), graph.words, graph.words + graph.size());
    words[starts.back()] = indices[index] << FlatGraph::kVertexBits | graph.vertices();
    most_vertices = std::max(most_vertices, graph.vertices());
  }
  words.resize(words.size() + kExitSlack);
  label_starts.push_back(0);
  for (size_t label = 0; label + 1 < all.label_starts.size(); ++label) {
    for (u32 at = all.label_starts[label]; at < all.label_starts[label + 1]; ++at) {
      FlatGraph named{&all.roots[at]};
      u32 index = indices[named.index()];
      if (index != kNone) roots.push_back(index << FlatGraph::kVertexBits | named.vertices());
    }
    label_starts.push_back(roots.size());
  }
  for (auto* column : {&words, &starts, &roots}) column->shrink_to_fit();
}

std::string FlatGraphs::save() const {
  Writer out;
  for (auto* column : {&words, &starts, &roots, &label_starts}) out.array(*column);
  return std::move(out.data);
}

size_t FlatGraphs::bytes() const {
  return sizeof(u32) * (words.size() + starts.size() + roots.size() + label_starts.size());
}

}  // namespace oofsg
