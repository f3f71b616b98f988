// The second step of assembling a large graph, which turns text ids into vertices. An IdResolver
// reads the questions of all fragments (see fragments.h) for a few hash buckets, so it sees every
// mention of the ids in those buckets. It answers with each vertex's number and label.
//
// Of F fragments, section f of the answers has (number in f, vertex, label) for each id that the
// edges of f use. Section F + f has (vertex, arcs, id, label) for each vertex that f brings.
#pragma once

#include <optional>
#include <tuple>

#include "shard/assembly/sections.h"

namespace oofsg {

enum class VertexRule {
  kDeclared,  // each vertex has exactly one row, and the rows give their order
  kImplied,   // vertices are in the order of their first mention; their rows, if any, must agree
  kMerged,    // the same, but the labels of several rows are sorted and joined by ":"
};

enum class VertexLabels { kGiven, kIds, kErased };

class IdResolver {
 public:
  using Fault = std::tuple<u32, u64, std::string>;  // fragment, line and cause

  IdResolver(VertexRule rule, VertexLabels labelling) : rule_(rule), labelling_(labelling) {}

  void add(std::string_view questions);  // those of the next fragment

  // For each fragment, its numbers (u32) of the ids that no earlier one has.
  std::string first_mentions() const;
  // Unless vertices are declared, `numbers` has what `rank_mentions` made of `first_mentions`.
  std::string answers(std::string_view numbers);

  std::optional<Fault> fault;  // the earliest; known after `answers`
  u64 unlabelled = 0;          // likewise

 private:
  struct Vertex {
    u64 line, arcs;
    u32 fragment, local;  // where its row is, or else its first mention
    u32 number = kNone, label = kNone, own_id = kNone;
  };

  void read_row(SectionReader& in, u32 vertex, u64 line);
  void fail(u32 fragment, u64 line, u32 vertex, const char* before, const std::string& after);
  void merge_labels();
  void settle(u32 vertex);
  std::string_view id_of(u32 vertex) const;

  VertexRule rule_;
  VertexLabels labelling_;
  Dictionary ids_, labels_;
  Texts own_ids_;
  std::vector<Vertex> vertices_;
  std::vector<std::pair<u32, u32>> mentions_;      // number in the fragment, and vertex
  std::vector<size_t> mention_ends_;               // per fragment
  std::vector<std::pair<u32, u32>> other_labels_;  // vertex and label
};

// Numbers the vertices that one fragment brings, from `first`, in the order of their mention.
std::string rank_mentions(const SectionViews& first_mentions, u32 first);

}  // namespace oofsg
