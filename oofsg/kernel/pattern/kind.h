// A kind of pattern, such as connected subgraphs or rooted trees, is an implementation of `Kind`.
// It says how its patterns are spelled as codes and grown, what an occurrence of one is, how graphs
// are laid out for it, and by which join and search it is counted. The rest of the kernel calls a
// kind through this interface, and never asks which one it has. The implementations are in kinds/.
// They never change once they are made, so threads share them.
#pragma once

#include <memory>

#include "pattern/plan.h"
#include "pattern/subpattern_filter.h"
#include "pattern/tally.h"
#include "shard/bounds.h"
#include "shard/demand.h"

namespace oofsg {

class Counting;
struct Tiles;

enum class Form : u8 { kDepthFirst, kBreadthFirst };
enum class Shape : u8 { kAny, kTree, kPath };

// What a run asks of its patterns.
struct Rules {
  Form form;
  Shape shape;
  u32 max_vertices;
  bool blanket;     // count every extension, and prune what cannot lead to a closed pattern
  bool wildcards;   // whether the count can find the types behind one
  bool backtracks;  // whether the canonical test tries that first; the result is the same
  Demand demand{};
  Bounds bounds{};
  std::shared_ptr<const Code> query{};  // if set, only the patterns that hold it grow: see outward/
};

// A step after a frequent pattern, before or after it is counted.
struct Extension {
  Step step;
  Role role;
  Count count{};
};

// Finds canonical codes. It keeps scratch space, so each thread needs its own.
class Coder {
 public:
  virtual ~Coder() = default;
  // Empty if the graph is no pattern of this kind.
  virtual Code code_of(const PatternGraph& graph) = 0;
  // At least one number. Their product counts the pattern's automorphisms.
  virtual std::vector<u32> symmetries(const Code& code) = 0;
  // The patterns one edge smaller that a pattern of two or more holds. None means that they are
  // found by leaving out each edge in turn.
  virtual std::vector<Code> parts(const Code&, const PatternGraph&) { return {}; }
};

// Extends one pattern after another under a run's rules. Each thread needs its own.
class Growth {
 public:
  virtual ~Growth() = default;
  // Sets the pattern that the next calls are about.
  virtual void start(const Code& code) = 0;

  // What to count after it, sorted by step. It is `patterns[index]`. If it is `heavy`, a count
  // costs more than a test, so candidates are tested first, also against `filter` if there is one.
  virtual const std::vector<Extension>& candidates(const Patterns& patterns, u32 index, bool heavy,
                                                   const SubpatternFilter* filter) = 0;
  // Whether a step that a wildcard met is a candidate.
  virtual bool explores(Step step) = 0;
  // Whether a pattern that the run reports is still one with this step.
  virtual bool keeps_reportable(Step) const { return true; }
  // Sorts the extensions that are not known to be rare, and gives those that are its children.
  virtual const std::vector<Extension>& children(std::vector<Extension>& frequent) = 0;
  // Whether `candidates` reads the extensions of a pattern's parent, so that blocks must keep them.
  virtual bool inherits() const = 0;
};

// The codes of a family of patterns. Several kinds may share one: see connected/, linear/, trees/.
class Grammar : public Spelling {
 public:
  virtual std::unique_ptr<Coder> coder(const Alphabet& alphabet, Form form) const = 0;
  virtual std::unique_ptr<Growth> growth(const Alphabet& alphabet, Rules rules) const = 0;
};

// A code is counted as the beginning of larger patterns, which decides whether it grows, and as a
// whole pattern, which gives its support. For most kinds the two are the same.
enum class Reading : u8 { kBeginning, kWhole };

// What an embedding must satisfy, besides having the edges of a code.
struct Conditions {
  // The images have no other edge among them, and no other loop.
  bool no_other_edges = false;
  // But the newest position may have the edges that later steps can still give it: those to any
  // position after this one, and to this one those from that type on. kNone exempts none.
  u32 exempt_from = kNone, exempt_types_from = 0;
  // Every two images are joined by some edge, whether or not the code has one there yet.
  bool all_joined = false;

  // The least type that another edge from the newest position to this one may have, or kNone.
  u32 least_other_type(u32 position) const {
    if (!no_other_edges || position > exempt_from) return 0;
    return position == exempt_from ? exempt_types_from : kNone;
  }

  bool operator==(Conditions other) const {
    return no_other_edges == other.no_other_edges && exempt_from == other.exempt_from &&
           exempt_types_from == other.exempt_types_from && all_joined == other.all_joined;
  }
};

class Kind {
 public:
  explicit Kind(const Grammar& its_grammar) : grammar(its_grammar) {}
  virtual ~Kind() = default;

  std::unique_ptr<Coder> coder(const Alphabet& alphabet, Form form) const {
    return grammar.coder(alphabet, form);
  }
  virtual std::unique_ptr<Growth> growth(const Alphabet& alphabet, Rules rules) const {
    return grammar.growth(alphabet, rules);
  }
  // Whether a pattern may have an edge of this type.
  virtual bool may_have(const Type&) const { return true; }
  // Whether the next level may extend any position of a pattern, and not just those that this
  // level's candidates do. If so, its instances keep them all.
  virtual bool extends_anywhere() const { return false; }

  // False if the code is only on the way to a pattern, however often it occurs.
  virtual bool may_report(const Code&) const { return true; }
  virtual Conditions conditions(const Code&, Reading) const { return {}; }
  // The supports of a single edge or vertex, and of a candidate that is frequent enough to grow.
  virtual u64 support(const Type& type) const { return type.support; }
  virtual u64 support(const Count& count, u64 /*min_support*/) const { return count.graphs; }

  // The type under which graphs keep a rare edge between two frequent labels; kNone drops it.
  virtual u32 type_of_rare_edges(const Alphabet&) const { return kNone; }
  virtual void lay_out(const Shard& shard, Mask mask, Tiles& tiles) const = 0;
  // As `as_pattern`, for tiles that it has laid out.
  virtual Patterns pattern_in(const Tiles& tiles, Form form) const = 0;
  virtual const Counting& counting(const Plan& plan) const = 0;

  const Grammar& grammar;
};

inline const Kind& kind_of(const Alphabet& alphabet) { return alphabet.kind; }

}  // namespace oofsg
