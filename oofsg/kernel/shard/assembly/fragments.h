// The first step of assembling a graph that may not fit in memory. It takes vertices and edges with
// text ids, in any order, and cuts them into fragments of bounded size. A fragment numbers the ids
// that it uses, but cannot know their vertex numbers in the whole graph. So it writes a question
// about each id into the bucket of the id's hash, for an IdResolver to answer.
//
// A question is the id, its number in the fragment, the input line, and how many arcs the fragment
// has at that id. For a row that declares a vertex the last is 0, and the row's ordinal, label and
// own id follow. A fragment's edges are stored as its number of ids, and then the two ends and the
// label of each edge.
#pragma once

#include <deque>
#include <optional>

#include "shard/assembly/sections.h"

namespace oofsg {

// Questions are answered a few buckets at a time. With this many, one bucket stays within the
// least memory budget up to about a billion edges.
constexpr u32 kIdBuckets = 4096;

// Bytes of ids and labels that count as one row, which bounds the memory of rows with long texts.
constexpr size_t kLettersPerRow = 16;

class Fragments {
 public:
  struct Sealed {
    std::string questions, edges;
  };

  // The first `known` fragments are only counted, as an earlier attempt has written them.
  Fragments(size_t rows, size_t known) : most_rows_(rows), known_(known) {}

  // `own_id` is the id to keep, where `id` serves only to join the edges.
  void add_vertex(std::string_view id, std::string_view label, u64 line,
                  std::optional<std::string_view> own_id = {});
  void add_edge(std::string_view source, std::string_view target, std::string_view label, u64 line);
  void seal();
  size_t open_ids() const { return uses_.size(); }  // of the fragment that is not yet sealed
  // By how many letters the label of an average vertex is longer than a row allows for. Labels that
  // repeat do not count, as a fragment or a block spells each once. It is 0 in a small graph.
  size_t label_excess() const;

  bool erases_edge_labels = false;
  size_t sealed = 0;
  u64 vertices = 0, edges = 0;  // rows so far
  std::deque<Sealed> ready;     // sealed, and not yet taken

 private:
  struct Use {
    u64 line = 0;  // of the first edge
    u32 arcs = 0;
    u16 bucket = 0;
  };

  bool makes_room(size_t letters);  // false if the row is only counted
  u32 number_of(std::string_view id);
  u32 end_at(std::string_view id, u64 line);
  void ask(std::string& out, u32 number, u64 line, u32 arcs) const;
  std::string all_questions() const;

  size_t most_rows_, known_, rows_ = 0, letters_ = 0;
  u64 new_label_letters_ = 0;       // of the long vertex labels that were not in `recent_labels_`
  std::vector<u64> recent_labels_;  // their hashes, each in the one slot that it may take
  Texts ids_;
  // A hash table of `ids_` that never grows. A slot has the number of an id, plus 1, in as many
  // bits as the table's mask has, and more of its hash in the others, which spares a look at its
  // text.
  std::vector<u32> slots_;
  Dictionary labels_;
  std::vector<Use> uses_;   // per id
  std::vector<u32> edges_;  // source, target, label
  Sections vertex_rows_ = Sections(kIdBuckets);
};

}  // namespace oofsg
