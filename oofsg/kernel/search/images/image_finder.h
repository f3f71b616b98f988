// Finds which vertices of one range are images of a pattern's positions (GraMi, T-FSM). `table`
// holds at least the images, and loses each vertex whose search fails. An embedding that is found
// confirms all of its vertices. Positions that a symmetry exchanges share one set.
#pragma once

#include "search/images/image_search.h"
#include "search/images/table.h"

namespace oofsg {

// Where the count of one position stands: `count` of the vertices before `vertex` are images.
struct ImageCursor {
  u32 vertex = 0, count = 0;
  std::vector<Decision> path;
};

template <class Graph>
class ImageFinder {
 public:
  // `whole` says that the range is all of the network.
  ImageFinder(const Alphabet& alphabet, Graph& network, VertexRange range, bool whole, Pacer& pacer,
              bool backtracks)
      : table(range),
        search(alphabet, network, pacer, backtracks),
        alphabet_(alphabet),
        network_(network),
        whole_(whole),
        pacer_(pacer),
        confirmed_(range) {}

  // Fills the table from labels and degrees alone.
  void start(const Code& code) {
    pattern.load(code_ = code, alphabet_);
    table.resize(0);
    table.resize(pattern.size());
    for (u32 position = 0; position < pattern.size(); ++position) add_fitting(position);
  }

  // The table is that of the code without its last step. False if a set falls below `least`.
  bool extend(const Code& code, u32 least) {
    Step step = code.back();
    bool adds = step.to == table.sizes.size();
    if (!(adds ? keep_with_spare_arc(code, least)
               : keep_linked(step.from, {step.to, step.type}, least)))
      return false;
    pattern.load(code_ = code, alphabet_);
    table.resize(pattern.size());
    if (adds) whole_ ? add_reached(step) : add_fitting(step.to);
    return table.sizes[step.to] >= least && narrow_from(step.from, adds ? step.to : kNone, least);
  }

  // Call it before the first `count`. Symmetries hold only where no position is exempt.
  void share_sets(Reading reading) {
    Conditions conditions = kind_of(alphabet_).conditions(code_, reading);
    is_support_ = conditions == kind_of(alphabet_).conditions(code_, Reading::kWhole);
    search.load(code_, pattern, conditions);
    bool is_symmetric = conditions.exempt_from == kNone;
    // The counts of several ranges are saved by position, so those keep to the code's symmetries.
    bool shares_with_twins = whole_ && search.goes_by_pairs();
    confirmed_.resize(0);
    confirmed_.resize(pattern.size());
    sets.resize(pattern.size());
    swaps_.load(pattern);
    unfixed_.assign(pattern.size(), 0);
    for (u32 position = 0; position < pattern.size(); ++position) {
      u32 head = shares_with_twins ? search.pairs.pattern.head_of[position] : position;
      sets[position] = position;
      if (head != position) table.intersect(sets[position] = sets[head], position);
      for (u32 other = 0; other < position && sets[position] == position && is_symmetric; ++other) {
        if (pattern[other][0].type != pattern[position][0].type ||
            !swaps_.can_swap(other, position, unfixed_))
          continue;
        table.intersect(sets[position] = sets[other], position);
      }
    }
  }

  // The images of a position that has its own set. It may stop at `enough`, or with any smaller
  // number once they cannot reach `least`. Where no support is wanted, any number from `least` on
  // only says that there are so many. It goes on from the cursor, which it keeps up to date.
  u32 count(u32 position, u32 least, u32 enough, ImageCursor& cursor) {
    if (!is_support_ && least > 0) enough = std::min(enough, least);
    if (confirmed_.sizes[position] >= enough) return enough;
    if (least > 0 && search.is_known_absent()) return 0;
    search.prepare(position, table, sets);
    // If the first vertices all fail, and there are many more, the network may lack the pattern.
    constexpr u32 kFailuresBeforeAsking = 4;
    bool may_ask = least > 0 && cursor.vertex == 0 && search.may_ask_anywhere();
    bool is_absent = false;
    u32 failures = 0;
    table.for_each(position, [&](u32 vertex) {
      if (vertex < cursor.vertex) return true;
      cursor.vertex = vertex;
      bool known = confirmed_.has(position, vertex),
           found = known || search.find(vertex, cursor.path);
      cursor.count += found;
      ++cursor.vertex;
      if (known) return true;
      cursor.path.clear();
      found ? confirm() : table.remove(position, vertex);
      if (table.sizes[position] < least ||
          std::max(cursor.count, confirmed_.sizes[position]) >= enough)
        return false;
      if (pacer_.is_due()) throw Paused();
      may_ask &= confirmed_.sizes[position] == 0;
      is_absent = may_ask && ++failures == kFailuresBeforeAsking &&
                  table.sizes[position] >= least + kFailuresBeforeAsking && search.is_absent();
      return !is_absent;
    });
    return is_absent || table.sizes[position] < least
               ? 0
               : std::min(enough, std::max(cursor.count, confirmed_.sizes[position]));
  }

  Adjacency pattern;
  ImageTable table;
  std::vector<u32> sets;  // per position: the first position with the same images
  ImageSearch<Graph> search;

 private:
  void confirm() {
    for (u32 position = 0; position < sets.size(); ++position) {
      u32 vertex = search.images()[position];
      if (confirmed_.covers(vertex)) confirmed_.add(sets[position], vertex);
    }
    if (!search.was_found_by_pairs()) return;
    u32 position = search.pairs.last_position(), set = sets[position];
    for (auto [index, bits] : search.pairs.stand_ins()) {
      bits &= ~confirmed_.word_from(set, 64 * index);
      for (; bits; bits &= bits - 1) {
        u32 vertex = 64 * index + __builtin_ctzll(bits);
        if (confirmed_.covers(vertex) && search.pairs.has_its_loops(position, vertex))
          confirmed_.add(set, vertex);
      }
    }
  }

  void add_fitting(u32 position) {
    Arcs wanted = pattern[position];
    Arc rarest = *std::min_element(wanted.begin(), wanted.end(), [&](Arc a, Arc b) {
      return alphabet_.types[a.type].occurrences < alphabet_.types[b.type].occurrences;
    });
    network_.whole.for_each_with(rarest.type, [&](const std::vector<Arc>& some) {
      pacer_.check();
      for (auto [vertex, type] : some) {
        if (table.covers(vertex) && (wanted.size() == 1 || network_.has_types_of(vertex, wanted)))
          table.add(position, vertex);
      }
    });
  }

  void add_reached(Step step) {
    table.for_each(step.from, [&](u32 vertex) {
      for (ArcRange arcs = network_.of_type(vertex, step.type); arcs.size(); ++arcs.first) {
        table.add(step.to, network_.arcs[arcs.first].target);
      }
      return true;
    });
  }

  template <class Test>
  bool keep(u32 position, u32 least, Test test) {
    return table.for_each(position, [&](u32 vertex) {
      if (!test(vertex)) table.remove(position, vertex);
      return table.sizes[position] >= least;
    });
  }

  bool keep_with_spare_arc(const Code& code, u32 least) {
    Step step = code.back();
    u32 needed = arcs_like_the_last(code, alphabet_);
    return keep(step.from, least,
                [&](u32 vertex) { return network_.of_type(vertex, step.type).size() >= needed; });
  }

  // Keeps the vertices that have this arc to an image of its target.
  bool keep_linked(u32 position, Arc arc, u32 least) {
    return keep(position, least, [&](u32 vertex) {
      ArcRange arcs = network_.all(vertex);
      arcs.first = network_.first_where(arcs, [=](Arc own) { return own.type >= arc.type; });
      for (; arcs.size() && network_.arcs[arcs.first].type == arc.type; ++arcs.first) {
        if (table.may_have(arc.target, network_.arcs[arcs.first].target)) return true;
      }
      return false;
    });
  }

  // One sweep outwards. It finds most rare candidates, and else the position with fewest images.
  bool narrow_from(u32 source, u32 done, u32 least) {
    if (!whole_) return true;
    queue_.assign(1, source);
    for (size_t next = 0; next < queue_.size(); ++next) {
      for (Arc arc : pattern[queue_[next]]) {
        if (arc.target == done ||
            std::find(queue_.begin(), queue_.end(), arc.target) != queue_.end())
          continue;
        u32 before = table.sizes[arc.target];
        if (!keep_linked(arc.target, {queue_[next], alphabet_.types[arc.type].reverse}, least))
          return false;
        if (table.sizes[arc.target] < before) queue_.push_back(arc.target);
      }
    }
    return true;
  }

  const Alphabet& alphabet_;
  Graph& network_;
  bool whole_;
  Pacer& pacer_;
  Code code_;
  bool is_support_ = true;  // or else the count only decides whether the code grows
  ImageTable confirmed_;
  Swaps swaps_;
  std::vector<u8> unfixed_;
  std::vector<u32> queue_;
};

}  // namespace oofsg
