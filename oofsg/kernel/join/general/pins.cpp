#include "join/general/pins.h"

#include "join/general/tree_images.h"
#include "pattern/general/generality.h"

namespace oofsg {
namespace {

bool is_of_trees(const Alphabet& alphabet) { return alphabet.direction == Direction::kDown; }

// Tests the rows of connected patterns, and in a searched graph all that their positions can reach.
class RowPins : public Sink {
 public:
  RowPins(const Plan& plan, Pins& pins) : plan_(plan), pins_(pins) {
    needs_every_row = needs_every_column = true;
  }

  void take(u32 node, const Tile& tile, const Rows& rows) override {
    pins_.keep(plan_.indexes[node], [&](Pin pin) {
      const u32 *from = rows.column(pin.place.from), *to = rows.column(pin.place.to);
      for (u32 row = 0, fitting_set = kNone; row < rows.size; ++row) {
        if (!pin.is_of_a_vertex()) {
          if (row && from[row] == from[row - 1] && to[row] == to[row - 1]) continue;
          if (!tile.view()[from[row]].has({to[row], pin.wanted})) return false;
        } else if (u32 set = tile.label_set_of[from[row]]; set != fitting_set) {
          if (!tile.label_sets[set].has(pin.wanted)) return false;
          fitting_set = set;
        }
      }
      return true;
    });
  }

  void take_searched(u32 node, Search& search) override {
    const Tile& tile = search.tile();
    pins_.keep(plan_.indexes[node], [&](Pin pin) {
      for (auto image : search.reach_of(node).images(pin.place.from)) {
        if (pin.is_of_a_vertex()) {
          if (!tile.label_sets[tile.label_set_of[image.vertex]].has(pin.wanted)) return false;
          continue;
        }
        Arcs arcs = tile.view()[image.vertex];
        for (Arc arc : arcs.of_type(pin.place.type)) {
          if (!arcs.has({arc.target, pin.wanted})) return false;
        }
      }
      return true;
    });
  }

 private:
  const Plan& plan_;
  Pins& pins_;
};

// Trees have no rows, so their walk only tells which graphs hold a pattern.
class TreePins : public Sink {
 public:
  TreePins(const Plan& plan, Pins& pins) : plan_(plan), pins_(pins), images_(plan.alphabet) {}

  void take(u32 node, const Tile& tile, const Rows& rows) override {
    u32 index = plan_.indexes[node];
    if (pins_.is_released(index)) return;
    const Forest& forest = tile.forest;
    plan_.tree.spell(node, code_);
    images_.load(code_, tile);
    for (u32 row = 0; row < rows.size && !pins_.is_released(index); ++row) {
      images_.find(tile.graph(rows.anchor()[row]));
      pins_.keep(index, [&](Pin pin) {
        const std::vector<u32>& slots = images_.of(pin.place.to);
        return std::all_of(slots.begin(), slots.end(), [&](u32 slot) {
          if (pin.is_of_a_vertex()) return forest.has_label(slot, pin.wanted);
          NumberLists::List own = forest.arrival_sets[forest.arrivals[slot]];
          return std::any_of(own.begin(), own.end(), [&](u32 arrival) {
            return forest.arrival(arrival).edge_label == pin.wanted;
          });
        });
      });
    }
  }

  void take_searched(u32, Search&) override { throw BadData("trees are never searched"); }

 private:
  const Plan& plan_;
  Pins& pins_;
  TreeImages images_;
  Code code_;
};

}  // namespace

Pins::Pins(const Patterns& patterns, u32 first, u32 last)
    : patterns_(patterns), first_(first), last_(last), states_(patterns.size(), kReleased) {
  patterns.check_range(first, last);
  require(bool(patterns.alphabet.generality), "this alphabet knows no taxonomy");
  pins_.resize(last - first);
  for (u32 index = first; index < last; ++index) {
    if (!possible_pins(index).empty()) states_[index] = kUnseen;
  }
}

// The alphabet may lack the type with a child of an edge's label, where all such edges fit a still
// more specific type. So an edge tries every descendant.
const std::vector<Pin>& Pins::possible_pins(u32 index) {
  const Alphabet& alphabet = patterns_.alphabet;
  patterns_.spell(index, code_);
  alphabet.spelling.build(code_, alphabet, graph_);
  possible_.clear();
  for (u32 position = 0; position < graph_.labels.size(); ++position) {
    for (u32 label : alphabet.generality->vertices.children[graph_.labels[position]])
      possible_.push_back({{position, position, kAnyType}, label});
  }
  for (Step edge : graph_.edges) {
    const Type& type = alphabet.types[edge.type];
    bool points_back = type.link % 2;
    const Type& along = points_back ? alphabet.types[type.reverse] : type;
    for (u32 label : alphabet.generality->edges.descendants[type.link / 2]) {
      u32 specific = alphabet.find(along.source, along.joins, label, along.target);
      if (specific == kNone) continue;
      if (points_back) specific = alphabet.types[specific].reverse;
      possible_.push_back({edge, is_of_trees(alphabet) ? label : specific});
    }
  }
  return possible_;
}

bool Pins::is_open() const { return states_.find_first_not_of(kReleased) != std::string::npos; }

void Pins::narrow(const Tiles& tiles, WalkLimits limits) {
  Plan plan = Plan::to_match(patterns_, first_, last_, states_);
  RowPins of_rows(plan, *this);
  TreePins of_trees(plan, *this);
  Walk walk(tiles, plan, limits,
            is_of_trees(plan.alphabet) ? static_cast<Sink*>(&of_trees) : &of_rows);
  walk.replay();
  walk.finish();
}

std::vector<u32> Pins::pinned() const {
  std::vector<u32> found;
  for (u32 index = first_; index < last_; ++index) {
    if (states_[index] == kPinned) found.push_back(index);
  }
  return found;
}

}  // namespace oofsg
