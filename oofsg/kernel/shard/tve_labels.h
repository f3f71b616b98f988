// Labels in t/v/e text. A label is the rest of its line, less the blanks around it. One that would
// not read back that way is written as a JSON string, and only such strings are read as JSON:
// `"a"` is a label of three letters, and `" a"` one of two.
#pragma once

#include "base/bytes.h"

namespace oofsg {

constexpr size_t kMaxLabel = 1 << 16;  // bytes in a label, id, name or class

// Throws BadData for a text that is too long or holds a NUL. `what` names it in the message.
void check_storable(std::string_view text, const char* what);

void append_label(std::string& out, std::string_view label);

// The label that `written` stands for. The result may point into `scratch`.
std::string_view read_label(std::string_view written, std::string& scratch);

// The start of a text, in quotes and on one line, for a message.
std::string excerpt(std::string_view text);

}  // namespace oofsg
