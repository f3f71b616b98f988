// Decides whether a pattern embeds with one position's image given, where missing edges matter or
// nearly none is missing: for induced patterns and for cliques.
//
// Each class of twin positions has a domain, the vertices that fit all images so far. Placing a
// vertex narrows every domain by one operation on bits, so a hub's neighbours are never listed, and
// the smallest domain goes next. A vertex that fails takes its twins with it, and is lost to the
// symmetric positions too. Positions that are all joined, or all apart, are bounded by colouring.
#pragma once

#include <optional>

#include "pattern/solver/solver.h"
#include "search/pairs/related_sets.h"
#include "search/pairs/vertex_twins.h"

namespace oofsg {

class PairSearch {
 public:
  PairSearch(const Alphabet& alphabet, PairGraph& graph, Pacer& pacer)
      : pattern(alphabet), graph_(graph), pacer_(pacer), sets_(graph, pattern), twins_(graph) {}

  // The graph now has the vertices [first, last), and so many arcs.
  void load_graph(u32 first, u32 last, u64 arcs);
  // Returns false if the relations of earlier patterns have lost their numbers.
  bool load_pattern(const Code& code, Conditions conditions);

  // If it throws Paused, `path` says where it stood, and the same call with that path goes on.
  bool embeds(u32 position, u32 vertex, std::vector<Decision>& path);
  // Lets `embeds` do so much more work, in vertices placed or coloured, before it throws GivenUp.
  // That leaves its path as a pause does.
  struct GivenUp {};
  void allow(u64 work, bool may_pause) {
    most_work_ = work_ + std::min(work, ~work_);
    may_pause_ = may_pause;
  }
  u64 work() const { return work_; }
  // Call it whenever a failure has been noted.
  void stop_if_due() {
    pacer_.check();
    if (may_pause_ && pacer_.is_due()) throw Paused();
    if (work_ >= most_work_) throw GivenUp();
  }

  // After a success: the position that was placed last, and vertices that could each take its
  // place, given that `has_its_loops` holds of them.
  u32 last_position() const { return last_position_; }
  const std::vector<VertexWord>& stand_ins() const { return stand_ins_; }
  bool has_its_loops(u32 position, u32 vertex);

  // A path tells only of one domain at each depth. So if a search that has paused turned to
  // another, it could lose ground at each pause, and never end.
  bool turns_when_resumed = false;
  PairPattern pattern;
  std::vector<u32> images;  // of the embedding that was last found

 private:
  // The vertices for the positions of one class that are not placed.
  struct Domain {
    u32 head;
    u32 position, left;  // the next of those positions, and their number
    u32 size;            // in vertices
    size_t start, end;   // in `words_`
  };
  // The domains at one depth, in `domains_`.
  struct Frame {
    size_t first, end;
  };

  bool search(Frame frame);
  std::optional<bool> branch(Frame frame, size_t& chosen, bool may_turn);
  size_t choose(Frame frame, size_t usual, u64 lead) const;
  bool place(Frame frame, Domain own, u32 vertex);
  bool carry(Domain domain, u32 position, u32 vertex);
  bool open(u32 head, u32 position, u32 vertex);
  void drop_unfitting(Domain& domain);
  void narrow(const Domain& from, Domain& to, u32 position, u32 vertex);
  bool keep(Domain domain, u32 position);
  void remove(Domain& domain, u32 vertex);
  u32 take_lowest(Domain& domain);
  bool has_failed_twin(u32 vertex);
  void list_alike(Frame frame, size_t chosen, std::vector<u32>& alike);
  bool has_room_for(Frame frame, size_t chosen, bool joined);
  bool has_colours(u32 needed, bool joined);
  void make_room(size_t words);

  PairGraph& graph_;
  Pacer& pacer_;
  RelatedSets sets_;
  VertexTwins twins_;
  std::vector<VertexWord> everyone_;  // of a dense graph; otherwise empty

  std::vector<u32> weights_;    // per head: its ties to the others, and how often it failed
  Adjacency opens_;             // per head: those that may get their first domain when it is placed
  bool watches_twins_ = false;  // at the anchor

  std::vector<Decision>* path_ = nullptr;
  std::vector<Decision> placed_;
  std::vector<u8> is_placed_;  // per position
  std::vector<u8> is_open_;    // per head: whether its class has or had a domain
  std::vector<Domain> domains_;
  std::vector<VertexWord> words_;
  size_t words_used_ = 0;
  u64 work_ = 0, most_work_ = ~u64{0};
  bool may_pause_ = true;

  u32 last_position_ = 0;
  std::vector<VertexWord> stand_ins_, uncoloured_, eligible_;
  std::vector<u32> group_;
};

}  // namespace oofsg
