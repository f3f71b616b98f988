#include "shard/assembly/id_resolver.h"

#include <algorithm>
#include <numeric>
#include <set>

#include "shard/tve_labels.h"

namespace oofsg {

void IdResolver::add(std::string_view questions) {
  u32 fragment = mention_ends_.size();
  for (SectionReader in(questions); !in.done();) {
    u32 vertex = ids_.add(in.text()), local = in.below(kNone);
    u64 line = in.number(), arcs = in.number();
    if (vertex == vertices_.size()) vertices_.push_back({line, 0, fragment, local});
    vertices_[vertex].arcs += arcs;
    if (arcs) mentions_.emplace_back(local, vertex);
    if (!arcs) read_row(in, vertex, line);
  }
  mention_ends_.push_back(mentions_.size());
}

void IdResolver::read_row(SectionReader& in, u32 vertex, u64 line) {
  Vertex& known = vertices_[vertex];
  u32 fragment = mention_ends_.size();
  u64 ordinal = in.number();
  std::string_view text = in.text();
  if (in.number()) {
    known.own_id = own_ids_.size();
    own_ids_.push_back(in.text());
  }
  if (text.empty() && rule_ != VertexRule::kDeclared) return;  // it only mentions the vertex
  u32 label = labels_.add(text);
  if (known.label == kNone) {
    known.label = label;
    if (rule_ == VertexRule::kDeclared) known.number = ordinal, known.fragment = fragment;
  } else if (rule_ == VertexRule::kDeclared) {
    fail(fragment, line, vertex, "vertex ", " is defined twice");
  } else if (label != known.label && rule_ == VertexRule::kMerged) {
    other_labels_.emplace_back(vertex, label);
  } else if (label != known.label) {
    const Texts& texts = labels_.texts();
    fail(fragment, line, vertex, "vertex ",
         " is labelled both " + excerpt(texts[known.label]) + " and " + excerpt(texts[label]));
  }
}

void IdResolver::fail(u32 fragment, u64 line, u32 vertex, const char* before,
                      const std::string& after) {
  Fault found(fragment, line, before + excerpt(ids_.texts()[vertex]) + after);
  if (!fault || found < *fault) fault = found;
}

std::string IdResolver::first_mentions() const {
  Sections sections(mention_ends_.size());
  for (const Vertex& vertex : vertices_) {
    sections[vertex.fragment].append(reinterpret_cast<const char*>(&vertex.local), sizeof(u32));
  }
  return with_offsets(std::move(sections));
}

void IdResolver::merge_labels() {
  std::sort(other_labels_.begin(), other_labels_.end());
  for (size_t at = 0; at < other_labels_.size();) {
    u32 vertex = other_labels_[at].first;
    Vertex& known = vertices_[vertex];
    std::set<std::string_view> all{labels_.texts()[known.label]};
    for (; at < other_labels_.size() && other_labels_[at].first == vertex; ++at) {
      all.insert(labels_.texts()[other_labels_[at].second]);
    }
    std::string joined;
    for (std::string_view label : all) joined.append(label).push_back(':');
    joined.pop_back();
    if (joined.size() > kMaxLabel && labelling_ == VertexLabels::kGiven) {
      fail(known.fragment, known.line, vertex, "the labels of vertex ",
           " are together longer than the limit of 64 KiB");
    }
    known.label = labels_.add(joined);
  }
}

std::string_view IdResolver::id_of(u32 vertex) const {
  u32 own = vertices_[vertex].own_id;
  return own == kNone ? ids_.texts()[vertex] : own_ids_[own];
}

void IdResolver::settle(u32 vertex) {
  Vertex& known = vertices_[vertex];
  if (known.number == kNone) {
    fail(known.fragment, known.line, vertex, "an edge uses vertex ", ", which is not defined");
  }
  unlabelled += known.label == kNone && labelling_ == VertexLabels::kGiven;
  if (labelling_ == VertexLabels::kIds) known.label = labels_.add(id_of(vertex));
  if (labelling_ == VertexLabels::kErased || known.label == kNone) known.label = labels_.add("0");
}

std::string IdResolver::answers(std::string_view numbers) {
  merge_labels();
  Reader ranks(numbers);
  size_t fragments = mention_ends_.size();
  std::vector<std::vector<u32>> brought(fragments);
  for (u32 vertex = 0; vertex < vertices_.size(); ++vertex) {
    if (rule_ != VertexRule::kDeclared) vertices_[vertex].number = ranks.value<u32>();
    settle(vertex);
    brought[vertices_[vertex].fragment].push_back(vertex);
  }
  Sections sections(2 * fragments);
  LabelWriter labels(labels_.texts());
  for (size_t fragment = 0, at = 0; fragment < fragments; ++fragment) {
    for (std::string& out = sections[fragment]; at < mention_ends_[fragment]; ++at) {
      auto [local, vertex] = mentions_[at];
      put_number(out, local);
      put_number(out, vertices_[vertex].number);
      labels.put(out, vertices_[vertex].label);
    }
    labels.end_section();
    for (u32 vertex : brought[fragment]) {
      std::string& out = sections[fragments + fragment];
      put_number(out, vertices_[vertex].number);
      put_number(out, vertices_[vertex].arcs);
      put_text(out, id_of(vertex));
      labels.put(out, vertices_[vertex].label);
    }
    labels.end_section();
  }
  return with_offsets(std::move(sections));
}

std::string rank_mentions(const SectionViews& first_mentions, u32 first) {
  std::vector<u32> before;  // by number in the fragment: 1 if it is new, and then the sum of those
  for (std::string_view section : first_mentions) {
    for (Reader in(section); !in.done();) {
      size_t local = in.value<u32>();
      if (local >= before.size()) before.resize(local + 1);
      before[local] = 1;
    }
  }
  std::exclusive_scan(before.begin(), before.end(), before.begin(), first);
  Sections sections;
  for (std::string_view section : first_mentions) {
    Writer out;
    for (Reader in(section); !in.done();) out.value(before[in.value<u32>()]);
    sections.push_back(std::move(out.data));
  }
  return with_offsets(std::move(sections));
}

}  // namespace oofsg
