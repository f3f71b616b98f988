// The join for whole subtrees. A tile has numbered its own, so a pattern is only looked up there.
// It serves matching alone, as `subtree_counts.h` finds the frequent ones without candidates.
#include <utility>

#include "join/walk.h"
#include "search/trees/places.h"
#include "tile/whole_shapes.h"

namespace oofsg {
namespace {

class WholeJoin : public RowlessJoin {
 public:
  explicit WholeJoin(Walk& walk)
      : walk_(walk), plan_(walk.plan), alphabet_(walk.tiles.alphabet), text_(alphabet_) {}

  void load(const Tile& tile) override {
    tile_ = &tile;
    const std::vector<u32>& shapes = tile.forest.shapes;
    firsts_.assign(tile.forest.shape_texts.texts().size(), kNone);
    nexts_.resize(shapes.size());
    for (u32 slot = shapes.size(); slot-- > 0;) {
      if (shapes[slot] != kNone) nexts_[slot] = std::exchange(firsts_[shapes[slot]], slot);
    }
  }

  void start(u32 top) override {
    for (u32 node = top; node < plan_.tree.end[top]; ++node) {
      require(plan_.roles[node] <= Role::kPattern, "whole subtrees have no candidates");
      if (plan_.roles[node] != Role::kPattern || !walk_.sink()) continue;
      walk_.check_stop();
      plan_.tree.spell(node, code_);
      if (u32 shape = shape_of_code(); shape != kNone) report(node, firsts_[shape]);
    }
  }

 private:
  // kNone if the tile has no such subtree.
  u32 shape_of_code() {
    outline_.read(code_, alphabet_);
    shapes_.resize(outline_.ends.size());
    for (u32 at = shapes_.size(); at-- > 0;) {
      text_.clear();
      for (u32 child = at + 1; child < outline_.ends[at]; child = outline_.ends[child])
        text_.add(code_[child - 1].type, shapes_[child]);
      const Type& type = alphabet_.types[code_[at ? at - 1 : 0].type];
      shapes_[at] = tile_->forest.shape_texts.find(text_.of(at ? type.target : type.source));
      if (shapes_[at] == kNone) return kNone;
    }
    return shapes_[0];
  }

  void report(u32 node, u32 slot) {
    Sink& sink = *walk_.sink();
    Rows& out = walk_.rows_of(node);
    out.allocate(1, 0);
    if (sink.needs_every_row && !sink.counts_in_forests) return list_embeddings(node, slot, out);
    while (slot != kNone) {
      u32 graph = tile_->graph_of[slot], count = 0;
      *out.column(0) = slot;
      for (; slot != kNone && tile_->graph_of[slot] == graph; slot = nexts_[slot]) ++count;
      sink.needs_every_row ? sink.take_count(node, tile_->graphs[graph], Natural{{count}})
                           : sink.take(node, *tile_, out);
    }
  }

  void list_embeddings(u32 node, u32 slot, Rows& out) {
    Places places(code_, alphabet_, *tile_, walk_.pacer());
    for (; slot != kNone; slot = nexts_[slot]) {
      places.load(slot, tile_->forest.ends[slot]);
      places.embeddings([&](const std::vector<u32>& slots) {
        for (u16 position : out.live) *out.column(position) = slots[position];
        walk_.sink()->take(node, *tile_, out);
      });
    }
  }

  Walk& walk_;
  const Plan& plan_;
  const Alphabet& alphabet_;
  const Tile* tile_ = nullptr;
  std::vector<u32> firsts_, nexts_;  // the slots of each shape, as a linked list
  ShapeText text_;
  Code code_;
  TreeOutline outline_;
  std::vector<u32> shapes_;  // per position of the code
};

}  // namespace

std::unique_ptr<Join> make_whole_join(Walk& walk) { return std::make_unique<WholeJoin>(walk); }

}  // namespace oofsg
