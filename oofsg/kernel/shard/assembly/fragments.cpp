#include "shard/assembly/fragments.h"

#include <algorithm>
#include <numeric>

#include "shard/tve_labels.h"

namespace oofsg {
namespace {

constexpr u32 kFetchedAhead = 8;  // ids; writing so many takes about as long as a cache miss
constexpr size_t kRecentLabels = 4096;
// Each fragment gets its own copy of the labels that it uses, so ever smaller ones would fill a
// disk.
constexpr size_t kMostLabelExcess = 15 * kLettersPerRow;

size_t checked_letters(std::string_view text, const char* what) {
  check_storable(text, what);
  return text.size();
}

}  // namespace

void Fragments::add_vertex(std::string_view id, std::string_view label, u64 line,
                           std::optional<std::string_view> own_id) {
  size_t letters = checked_letters(id, "vertex id") + checked_letters(label, "label");
  if (own_id) letters += checked_letters(*own_id, "vertex id");
  if (label.size() > kLettersPerRow) {
    recent_labels_.resize(kRecentLabels);
    u64 hash = hash_text(label);
    if (std::exchange(recent_labels_[hash % kRecentLabels], hash) != hash) {
      new_label_letters_ += label.size() - kLettersPerRow;
    }
  }
  if (makes_room(letters)) {
    u32 number = number_of(id);
    std::string& out = vertex_rows_[uses_[number].bucket];
    ask(out, number, line, 0);
    put_number(out, vertices);
    put_text(out, label);
    put_number(out, own_id.has_value());
    if (own_id) put_text(out, *own_id);
  }
  ++vertices;
}

void Fragments::add_edge(std::string_view source, std::string_view target, std::string_view label,
                         u64 line) {
  size_t letters = checked_letters(source, "vertex id") + checked_letters(target, "vertex id");
  letters += 2 * label_excess();  // the answers will bring the labels of both ends
  if (makes_room(letters + checked_letters(label, "label"))) {
    u32 from = end_at(source, line), to = source == target ? from : end_at(target, line);
    for (u32 field : {from, to, labels_.add(erases_edge_labels ? "0" : label)})
      edges_.push_back(field);
  }
  ++edges;
}

size_t Fragments::label_excess() const {
  if (new_label_letters_ <= kLettersPerRow * most_rows_) return 0;
  return std::min<u64>(new_label_letters_ / vertices, kMostLabelExcess);
}

bool Fragments::makes_room(size_t letters) {
  if (rows_ >= most_rows_ || letters_ >= kLettersPerRow * most_rows_) seal();
  ++rows_;
  letters_ += letters;
  return sealed >= known_;
}

u32 Fragments::number_of(std::string_view id) {
  if (slots_.empty()) {
    size_t size = 4;
    while (size < 4 * most_rows_) size *= 2;  // a row has at most two ids
    slots_.resize(size);
    uses_.reserve(2 * most_rows_);
  }
  u64 hash = hash_text(id);
  u32 mask = slots_.size() - 1, tag = hash & ~mask, slot = hash & mask;
  for (; slots_[slot]; slot = (slot + 1) & mask) {
    u32 number = (slots_[slot] & mask) - 1;
    if ((slots_[slot] & ~mask) == tag && ids_[number] == id) return number;
  }
  ids_.push_back(id);
  // Tables go by the low bits of the hash, so the buckets go by the high ones.
  uses_.push_back({0, 0, u16((hash >> 40) % kIdBuckets)});
  slots_[slot] = tag | uses_.size();
  return uses_.size() - 1;
}

u32 Fragments::end_at(std::string_view id, u64 line) {
  u32 number = number_of(id);
  if (uses_[number].arcs++ == 0) uses_[number].line = line;
  return number;
}

void Fragments::ask(std::string& out, u32 number, u64 line, u32 arcs) const {
  put_text(out, ids_[number]);
  for (u64 field : {u64{number}, line, u64{arcs}}) put_number(out, field);
}

// In the form of `with_offsets`, but written in place, as this is the peak of the memory.
std::string Fragments::all_questions() const {
  std::vector<u32> ends(kIdBuckets + 1), by_bucket(uses_.size());
  for (const Use& use : uses_) ++ends[use.bucket + 1];
  std::partial_sum(ends.begin(), ends.end(), ends.begin());
  for (u32 number = 0; number < uses_.size(); ++number) {
    by_bucket[ends[uses_[number].bucket]++] = number;
  }
  std::string out(sizeof(u64) * (kIdBuckets + 1), '\0');
  out.reserve(out.size() + 2 * letters_ +
              32 * uses_.size());  // pages that stay unused cost nothing
  for (u32 bucket = 0, at = 0; bucket <= kIdBuckets; ++bucket) {
    u64 offset = out.size();
    std::memcpy(&out[sizeof offset * bucket], &offset, sizeof offset);
    if (bucket == kIdBuckets) break;
    for (out += vertex_rows_[bucket]; at < ends[bucket]; ++at) {
      if (at + 2 * kFetchedAhead < by_bucket.size()) {
        __builtin_prefetch(&uses_[by_bucket[at + 2 * kFetchedAhead]]);
        __builtin_prefetch(&ids_.starts[by_bucket[at + 2 * kFetchedAhead]]);
        __builtin_prefetch(ids_[by_bucket[at + kFetchedAhead]].data());
      }
      const Use& use = uses_[by_bucket[at]];
      if (use.arcs) ask(out, by_bucket[at], use.line, use.arcs);
    }
  }
  return out;
}

void Fragments::seal() {
  slots_ = std::vector<u32>();
  std::string questions = sealed < known_ ? "" : all_questions();
  rows_ = letters_ = 0;
  if (sealed++ < known_) return;
  vertex_rows_ = Sections(kIdBuckets);
  std::exchange(ids_, {});  // unlike an assignment, this frees the letters
  Sections rows(1);
  put_number(rows[0], uses_.size());
  LabelWriter labels(labels_.texts());
  for (size_t at = 0; at < edges_.size(); at += 3) {
    put_number(rows[0], edges_[at]);
    put_number(rows[0], edges_[at + 1]);
    labels.put(rows[0], edges_[at + 2]);
  }
  labels_ = Dictionary();
  uses_ = std::vector<Use>();
  edges_ = std::vector<u32>();
  ready.push_back({std::move(questions), with_offsets(std::move(rows))});
}

}  // namespace oofsg
