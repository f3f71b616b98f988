// What follows the ids on a t/v/e line: a label, and perhaps further fields or a comment.
#pragma once

#include <optional>

#include "shard/text/tve_lines.h"

namespace oofsg {

// How much of the rest of its line a label is.
enum class Words {
  kAll,
  kFirst,          // or the text in quotes with which it starts
  kBeforeNumber,   // the first, and only a number may follow
  kBeforeComment,  // those before one that starts with %, # or //
};

// The part of `rest` that is the label, or nothing if what follows it is not allowed.
std::optional<std::string_view> label_part(std::string_view rest, Words words);

// The same for SUBDUE, where quotes enclose a label and any other % starts a comment.
std::string_view subdue_label(std::string_view rest);

// Whether a label has a tab, or a later word that holds a digit or starts a comment.
bool may_hold_a_field(std::string_view label);

}  // namespace oofsg
