// A StepRule lets a kind of connected pattern, such as cliques, restrict which step may follow a
// code, beyond what the canonical form and the run's rules require. The default methods restrict
// nothing, which is right for ordinary connected patterns.
#pragma once

#include "pattern/connected/forms.h"

namespace oofsg {

class StepRule {
 public:
  virtual ~StepRule() = default;
  // Sets the pattern that the next calls are about. The outline outlives them.
  virtual void start(const Code&, const Outline&) {}

  // Whether a step of some type between these positions may follow, and whether this one may.
  virtual bool admits(Step) const { return true; }
  virtual bool allows(Step) const { return true; }
  virtual bool adds_vertices(const Patterns::Entry&) const { return true; }
  // Whether a frequent step at an old position was frequent after this code's parent too.
  virtual bool inherits(const Code&) const { return true; }
  // Whether a child of this size must prove canonical.
  virtual bool must_test(size_t /*vertices*/, size_t /*edges*/) const { return true; }
};

}  // namespace oofsg
