#include "join/trees/subtree_counts.h"

#include <utility>

#include "tile/forest_tiles.h"
#include "tile/whole_shapes.h"

namespace oofsg {
namespace {

struct CountedShape {
  u64 hash = 0;  // It follows from the run's labels and types, so all tiles agree on it.
  u32 count = 0;
  u32 slot = kNone;  // the last one that has it
};

// By shape. Those that the question does not ask about have the count 0.
std::vector<CountedShape> count_shapes(const Tile& tile, const Alphabet& alphabet,
                                       WholeQuestion question) {
  require(question.part < question.parts, "no such part");
  const Forest& forest = tile.forest;
  require(forest.shapes.size() == forest.labels.size(), "these tiles are of another kind");
  std::vector<CountedShape> shapes(forest.shape_texts.texts().size());
  for (u32 shape = 0; shape < shapes.size(); ++shape) {
    u64 sum = 0;
    u32 label = ShapeText::read(forest.shape_texts.texts()[shape], [&](ShapeText::Child child) {
      u64 own = mix(shapes[child.shape].hash + mix(u64{child.type} + 1));
      sum = is_ordered(alphabet) ? mix(sum) + own : sum + own;
    });
    shapes[shape].hash = mix(mix(sum) + label + 1);
  }
  for (u32 slot = 0; slot < forest.shapes.size(); ++slot) {
    u32 vertices = forest.ends[slot] - slot;
    if (forest.shapes[slot] == kNone || vertices == 1 || vertices > question.limits.vertices ||
        vertices - 1 > question.limits.edges) {
      continue;
    }
    CountedShape& shape = shapes[forest.shapes[slot]];
    u32 before = std::exchange(shape.slot, slot);
    shape.count +=
        !question.counts_graphs || before == kNone || tile.graph_of[before] != tile.graph_of[slot];
  }
  for (CountedShape& shape : shapes) {
    shape.hash &= question.hash_mask;
    if (shape.hash % question.parts != question.part) shape.count = 0;
  }
  return shapes;
}

bool has_hash(std::string_view sorted, u64 hash) {
  auto at = [&](size_t index) { return Reader(sorted.substr(index * sizeof(u64))).value<u64>(); };
  for (size_t first = 0, last = sorted.size() / sizeof(u64); first < last;) {
    size_t middle = (first + last) / 2;
    if (at(middle) == hash) return true;
    at(middle) < hash ? first = middle + 1 : last = middle;
  }
  return false;
}

}  // namespace

std::string rows_occurring(std::string_view rows, u64 least) {
  Writer out;
  for (Reader in(rows); !in.done();) {
    if (CensusRow row = CensusRow::read(in); row.occurrences >= least) row.write(out);
  }
  return std::move(out.data);
}

std::string count_subtree_hashes(const Tiles& tiles, WholeQuestion question) {
  Writer rows;
  for (const Tile& tile : tiles.tiles) {
    for (const CountedShape& shape : count_shapes(tile, tiles.alphabet, question)) {
      if (shape.count == 0) continue;
      std::string_view key(reinterpret_cast<const char*>(&shape.hash), sizeof shape.hash);
      CensusRow{shape.count, shape.count, key}.write(rows);
    }
  }
  return std::move(rows.data);
}

std::string sorted_hashes(std::string_view rows) {
  std::vector<u64> hashes;
  for (Reader in(rows); !in.done();) {
    hashes.push_back(Reader(CensusRow::read(in).key).value<u64>());
  }
  std::sort(hashes.begin(), hashes.end());
  Writer out;
  for (u64 hash : hashes) out.value(hash);
  return std::move(out.data);
}

// A place is a tile's index in its upper half, and a shape of that tile in its lower.
SpelledSubtrees spell_subtrees(const Tiles& tiles, WholeQuestion question, std::string_view hashes,
                               Form form, u64 place, size_t most_bytes, const Pacer& pacer) {
  constexpr size_t kBytesBesideKey = 150;  // once it is in a list of Python's
  SpelledSubtrees found;
  auto coder = kind_of(tiles.alphabet).coder(tiles.alphabet, form);
  size_t bytes = 0;
  for (u64 at = place >> 32, next = u32(place); at < tiles.tiles.size(); ++at, next = 0) {
    const Forest& forest = tiles.tiles[at].forest;
    auto shapes = count_shapes(tiles.tiles[at], tiles.alphabet, question);
    for (; next < shapes.size(); ++next) {
      auto [hash, count, slot] = shapes[next];
      if (count == 0 || !has_hash(hashes, hash)) continue;
      pacer.check();
      if (bytes > most_bytes) found.next = at << 32 | next;
      found.has_too_large = forest.ends[slot] - slot > kMaxEdges + 1;
      if (found.next || found.has_too_large) return found;
      Code code = coder->code_of(subtree_at(forest, slot, tiles.alphabet));
      bytes += found.keys.emplace_back(key_of(code, form), count).first.size() + kBytesBesideKey;
    }
  }
  return found;
}

}  // namespace oofsg
