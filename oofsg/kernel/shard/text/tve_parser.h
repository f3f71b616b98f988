// Turns t/v/e text into one shard. A broken graph leaves nothing in it, and is listed as a fault.
// `docs/formats.md` describes the dialects.
#pragma once

#include <array>
#include <optional>

#include "shard/assembly/fragments.h"
#include "shard/shard.h"
#include "shard/text/tve_fields.h"
#include "shard/text/tve_lines.h"
#include "shard/text/vertex_ids.h"

namespace oofsg {

// What holds for a whole file. It is decided before the file is cut, so all parts read alike.
struct TveStyle {
  Words vertex_words = Words::kAll, edge_words = Words::kAll;
  bool counts = false;           // a `t` line gives the numbers of vertices and edges, and no name
  bool examples = false;         // SUBDUE: a graph that has no XP or XN line is positive
  bool may_mix = false;          // directed and undirected edges; the first to be declared holds
  std::optional<bool> directed;  // what the file's first edge lines declare
};

struct TveResult {
  std::string shard;
  size_t graphs = 0;
  std::optional<bool> directed;                     // if the edge lines say
  std::vector<std::pair<u64, std::string>> faults;  // line and cause of each graph left out
};

class TveParser {
 public:
  // The text starts where a graph does, at line `first_line`; that graph's index is `first_graph`.
  TveParser(Dialect dialect, u64 first_line, u64 first_graph, TveStyle style = {});

  void feed(std::string_view text);  // a graph may go on in the next text
  TveResult finish();
  // Sends the vertices and edges of the text's first graph there, and leaves it empty in the shard.
  void divert(Fragments& fragments) { fragments_ = &fragments; }

  bool diverted_is_broken() const { return diverted_is_broken_; }
  size_t memory() const;  // an estimate of the peak, in bytes, were `finish` called now
  bool doubts_a_label() const { return doubts_a_label_; }  // see `may_hold_a_field`

 private:
  // An edge that comes before one of its vertices, or after such an edge.
  struct WaitingEdge {
    u64 line;
    u32 label;
  };

  // A rest of a line of up to seven bytes, packed into `key`.
  struct KnownLabel {
    u64 key = 0;
    u32 label = 0;
  };

  bool read_plain_line(const char*& at);
  u32 read_plain_label(const char*& at);
  void read_line(std::string_view text);
  void read_vertex(std::string_view rest);
  void read_edge(char letter, std::string_view rest);
  void declare_direction(bool directed);
  std::string_view without_fields(std::string_view rest, Words words);
  std::string_view label_text(std::string_view rest);
  std::string_view diverted_label(std::string_view rest);
  u32 label_of(std::string_view rest);
  std::string_view checked(std::string_view text, const char* what);
  void start_graph(const Line& line);
  void read_counts(std::string_view rest);
  void check_counts();
  void add_waiting_edges();
  void end_graph();
  void fail(std::string cause);

  Dialect dialect_;
  TveStyle style_;
  Boundaries boundaries_;
  ShardBuilder builder_;
  Fragments* fragments_ = nullptr;
  TveResult result_;
  u64 line_, next_graph_;
  bool after_end_ = false;  // `t # -1` has been seen
  bool doubts_a_label_ = false, diverted_is_broken_ = false;
  std::array<u32, 256> one_letter_labels_;
  std::array<KnownLabel, 256> known_labels_;
  std::string scratch_;
  size_t labels_ = 0, label_letters_ = 0, vertices_ = 0, edges_ = 0, id_letters_ = 0;

  // The graph being read.
  bool open_ = false, broken_ = false;
  bool plain_ = false;  // lines may take the fast path
  std::string name_, class_;
  std::optional<bool> directed_;
  VertexIds ids_;
  size_t first_edge_ = 0;
  u64 title_line_ = 0;
  u32 stated_vertices_ = 0, stated_edges_ = 0;  // under `TveStyle::counts`
  std::vector<WaitingEdge> waiting_;
  Texts waiting_ends_;  // two for each waiting edge
};

}  // namespace oofsg
