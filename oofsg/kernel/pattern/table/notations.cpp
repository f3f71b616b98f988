#include "pattern/table/notations.h"

#include <algorithm>

#include "base/cuts.h"

namespace oofsg {
namespace {

// One of the shapes, with the texts of its labels.
struct WordedShape {
  u32 vertices, edges;
  const u32 *vertex_labels, *sources, *targets, *edge_labels;
  const Cells &vertex_words, &edge_words;

  std::string_view vertex(u32 at) const { return vertex_words[vertex_labels[at]]; }
  std::string_view edge(u32 at) const { return edge_words[edge_labels[at]]; }
  auto key(u32 at) const {
    return std::tuple(sources[at], targets[at], edge_labels[at], vertex_labels[sources[at]],
                      vertex_labels[targets[at]]);
  }
};

// Writes an item for each edge. Neighbouring patterns share most of their first edges, so the text
// of those is copied from the pattern before.
class EdgeItems {
 public:
  template <class Write>
  void write(const WordedShape& shape, CellWriter& out, Write write_item) {
    u32 shared = 0;
    for (u32 most = last_ ? std::min(shape.edges, last_->edges) : 0; shared < most; ++shared) {
      if (shape.key(shared) != last_->key(shared)) break;
    }
    size_t start = out.size();
    ends_.resize(shared);
    if (shared) out.repeat(last_start_, ends_.back());
    for (u32 at = shared; at < shape.edges; ++at) {
      write_item(at);
      ends_.push_back(out.size() - start);
    }
    last_.emplace(shape);
    last_start_ = start;
  }

 private:
  std::optional<WordedShape> last_;
  size_t last_start_ = 0;
  std::vector<size_t> ends_;  // of its items, from that start
};

void write_code_of(const WordedShape& shape, EdgeItems& items, std::vector<u32>& is_named,
                   CellWriter& out) {
  items.write(shape, out, [&](u32 at) {
    u32 source = shape.sources[at], target = shape.targets[at];
    out << '(' << source << ',' << target << ',';
    out << shape.vertex(source) << ',' << shape.edge(at) << ',' << shape.vertex(target) << ')';
  });
  // The vertices that no edge names follow, in the order of their positions.
  is_named.assign(shape.vertices, 0);
  for (u32 at = 0; at < shape.edges; ++at)
    is_named[shape.sources[at]] = is_named[shape.targets[at]] = 1;
  for (u32 at = 0; at < shape.vertices; ++at) {
    if (!is_named[at]) out << '(' << shape.vertex(at) << ')';
  }
}

void write_labels_of(const WordedShape& shape, CellWriter& out) {
  for (u32 at = 0; at < shape.vertices; ++at) out << (at ? ',' : '[') << shape.vertex(at);
  out << ']';
}

void write_edges_of(const WordedShape& shape, EdgeItems& items, CellWriter& out) {
  out << '[';
  items.write(shape, out, [&](u32 at) {
    if (at) out << ',';
    out << '[' << shape.sources[at] << ',' << shape.targets[at] << ',' << shape.edge(at) << ']';
  });
  out << ']';
}

void write_brackets_of(const WordedShape& shape, std::vector<u32>& path, CellWriter& out) {
  out << '(' << shape.vertex(0);
  path.assign(1, 0);
  for (u32 at = 0; at < shape.edges; ++at) {
    for (; path.back() != shape.sources[at]; path.pop_back()) {
      require(path.size() > 1, "a tree's edges are not in pre-order");
      out << ')';
    }
    out << shape.edge(at) << ' ' << '(' << shape.vertex(shape.targets[at]);
    path.push_back(shape.targets[at]);
  }
  for (size_t open = path.size(); open > 0; --open) out << ')';
}

// Walks a pattern depth-first, to the lowest position first. An edge off the walk becomes a
// numbered ring closure.
class SmartsWriter {
 public:
  explicit SmartsWriter(bool marks_chains) : marks_chains_(marks_chains) {}

  void write(const WordedShape& shape, CellWriter& out) {
    require(shape.edges <= kMaxEdges, "no pattern has so many edges");  // the walk recurses
    shape_ = &shape;
    if (atoms_.size() < shape.vertices) atoms_.resize(shape.vertices);
    for (u32 at = 0; at < shape.vertices; ++at) atoms_[at].clear();
    for (u32 edge = 0; edge < shape.edges; ++edge) {
      atoms_[shape.sources[edge]].add({shape.targets[edge], edge});
      atoms_[shape.targets[edge]].add({shape.sources[edge], edge});
    }
    if (marks_chains_) find_cycles();
    used_.assign(shape.edges, 0);
    rings_ = 0;
    walk(0);
    write_atom(0, out);
  }

 private:
  struct Bond {
    u32 other, edge;
  };
  struct Closure {
    u32 number, edge;  // only the end that closes the ring has the edge
  };
  struct Atom {
    std::vector<Bond> bonds, branches;
    std::vector<Closure> closures;
    bool reached;

    void clear() {
      bonds.clear();
      branches.clear();
      closures.clear();
      reached = false;
    }
    // SMARTS has one bond between two atoms, so a later one takes the place of an earlier.
    void add(Bond bond) {
      auto place = std::find_if(bonds.begin(), bonds.end(),
                                [&](Bond each) { return each.other >= bond.other; });
      if (place == bonds.end() || place->other != bond.other) place = bonds.insert(place, bond);
      *place = bond;
    }
  };

  void find_cycles() {
    graph_.start(shape_->vertices);
    for (u32 at = 0; at < shape_->edges; ++at) graph_.add(shape_->sources[at], shape_->targets[at]);
    graph_.finish();
    on_cycle_ = &cuts_.sturdy_links(graph_, 2, false);
  }

  void walk(u32 position) {
    Atom& atom = atoms_[position];
    atom.reached = true;
    for (Bond bond : atom.bonds) {
      if (used_[bond.edge]++) continue;
      if (atoms_[bond.other].reached) {
        atom.closures.push_back({++rings_, bond.edge});
        atoms_[bond.other].closures.push_back({rings_, kNone});
      } else {
        atom.branches.push_back(bond);
        walk(bond.other);
      }
    }
  }

  void write_atom(u32 position, CellWriter& out) const {
    const Atom& atom = atoms_[position];
    out << shape_->vertex(position);
    for (auto [number, edge] : atom.closures) {
      if (edge != kNone) write_bond(edge, out);
      if (number >= 10) out << '%';
      number < 100 ? out << number : out << '(' << number << ')';
    }
    for (const Bond& branch : atom.branches) {
      bool aside = &branch != &atom.branches.back();
      if (aside) out << '(';
      write_bond(branch.edge, out);
      write_atom(branch.other, out);
      if (aside) out << ')';
    }
  }

  void write_bond(u32 edge, CellWriter& out) const {
    out << shape_->edge(edge);
    u32 link = marks_chains_ ? graph_.link_of[edge] : kNone;
    if (link == kNone || (*on_cycle_)[link]) return;
    // Without a semicolon, the condition would bind only the last bond of a list.
    if (shape_->edge(edge).find(',') != std::string_view::npos) out << ';';
    out << '!' << '@';
  }

  bool marks_chains_;
  const WordedShape* shape_ = nullptr;
  std::vector<Atom> atoms_;
  std::vector<u8> used_;  // per edge
  u32 rings_ = 0;
  PlainGraph graph_;
  Cuts cuts_;
  const std::vector<u8>* on_cycle_ = nullptr;  // per link of `graph_`
};

}  // namespace

Cells write_shapes(const Shapes& shapes, Syntax syntax, const Cells& vertices, const Cells& edges) {
  require(vertices.size() == shapes.vertex_names.texts().size() &&
              edges.size() == shapes.edge_names.texts().size(),
          "each label needs one text");
  CellWriter out;
  SmartsWriter smarts(syntax == Syntax::kSmartsOfRings);
  EdgeItems items;
  std::vector<u32> scratch;
  for (size_t at = 0; at < shapes.size(); ++at) {
    u32 vertex = shapes.vertex_starts[at], edge = shapes.edge_starts[at];
    WordedShape shape{shapes.vertex_starts[at + 1] - vertex,
                      shapes.edge_starts[at + 1] - edge,
                      shapes.vertex_labels.data() + vertex,
                      shapes.sources.data() + edge,
                      shapes.targets.data() + edge,
                      shapes.edge_labels.data() + edge,
                      vertices,
                      edges};
    switch (syntax) {
      case Syntax::kCode:
        write_code_of(shape, items, scratch, out);
        break;
      case Syntax::kLabels:
        write_labels_of(shape, out);
        break;
      case Syntax::kEdges:
        write_edges_of(shape, items, out);
        break;
      case Syntax::kBrackets:
        write_brackets_of(shape, scratch, out);
        break;
      case Syntax::kSmarts:
      case Syntax::kSmartsOfRings:
        smarts.write(shape, out);
    }
    out.end_cell();
  }
  return out.finish();
}

}  // namespace oofsg
