// Collects the frequent sets of edges that the search comes upon, and keeps those that answer the
// question: the maximal patterns, or the K largest.
//
// Stored form: two arrays of `Finding`, those that are kept and those that wait.
#pragma once

#include <map>

#include "pattern/connected/keys.h"
#include "search/ahead/branch.h"

namespace oofsg::ahead {

struct Finding {
  BitSet edges;
  u32 host;
  u32 size;
  u32 support = 0;  // 0 until it is counted
  u32 was_taken_apart = 0;
};

struct Wanted {
  u32 top;  // 0 for all maximal patterns
  u32 min_edges;
  Form form;
};

class Findings {
 public:
  Findings(Workshop& shop, Wanted wanted)
      : shop_(shop),
        wanted_(wanted),
        coder_(kind_of(shop.alphabet).coder(shop.alphabet, wanted.form)) {}

  // No pattern with fewer edges can be in the answer.
  u32 least() const;
  bool wants_all_maximal() const { return wanted_.top == 0; }

  // Takes the patterns that a frequent set consists of, once its open rings are left out.
  void offer(u32 host, const BitSet& edges);

  // The sets of a host that wait to be sifted.
  std::vector<BitSet> waiting_in(u32 host) const;

  // Each of these does one piece of its work, and says whether there was one.
  // The K largest may be parts of one another, so each that is kept offers its own parts.
  bool take_one_apart();
  // After the search: a set that is maximal in its host may still be part of another pattern.
  bool sift_one();
  bool count_one();

  // Those that are kept and counted, from a place in the order in which they are kept.
  std::vector<Keyed> listed(size_t first, size_t count);

  size_t bytes() const;
  void save(Writer& out) const;
  void load(Reader& in);

  u32 most_edges = 0;  // of any that was offered

 private:
  // Larger patterns come first, and then those that are earlier in the output.
  struct IsBetter {
    bool operator()(const std::string& a, const std::string& b) const {
      return a.size() != b.size() ? a.size() > b.size() : a < b;
    }
  };

  std::string key_for(const Finding& finding);
  void rank(const Finding& finding);
  bool is_part_of_a_kept_one(const Finding& finding);
  void count(Finding& finding);

  Workshop& shop_;
  Wanted wanted_;
  std::unique_ptr<Coder> coder_;
  std::map<std::string, Finding, IsBetter> largest_;  // by their keys
  bool may_take_apart_ = false, may_count_ = false;
  std::vector<Finding> maximal_, waiting_;
  bool waiting_is_sorted_ = false;
  SmallGraph part_;
};

}  // namespace oofsg::ahead
