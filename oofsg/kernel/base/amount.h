// A count that cannot overflow. It is one machine word until it outgrows that, so small counts cost
// little more than plain integers do.
#pragma once

#include <algorithm>

#include "base/natural.h"

namespace oofsg {

class Amount {
 public:
  Amount(u64 value = 0) : small_(value) {}
  explicit Amount(Natural value) { assign(std::move(value)); }

  static Amount read(Reader& in) { return Amount(Natural{in.array<u32>()}); }
  void write(Writer& out) const { out.array(natural().digits); }

  static Amount binomial(u32 among, u32 chosen) {
    Amount ways = chosen <= among;
    for (u32 taken = 0; taken < chosen && taken < among; ++taken) {
      ways *= among - taken;
      ways.divide(taken + 1);
    }
    return ways;
  }

  bool is_zero() const { return small_ == 0; }
  bool is_huge() const { return !huge_.digits.empty(); }
  // The value, or all ones if it is huge.
  u64 clipped() const { return small_; }
  Natural natural() const { return is_huge() ? huge_ : Natural{{u32(small_), u32(small_ >> 32)}}; }

  Amount& operator+=(const Amount& other) {
    u64 sum;
    if (is_huge() || other.is_huge() || __builtin_add_overflow(small_, other.small_, &sum))
      return add_at_length(other);
    small_ = sum;
    return *this;
  }

  Amount& operator*=(const Amount& other) {
    u64 product;
    if (is_huge() || other.is_huge() || __builtin_mul_overflow(small_, other.small_, &product))
      return multiply_at_length(other);
    small_ = product;
    return *this;
  }

  friend Amount operator*(Amount one, const Amount& other) { return one *= other; }

  // Returns the remainder.
  u32 divide(u32 divisor) {
    if (!is_huge()) {
      u32 rest = small_ % divisor;
      small_ /= divisor;
      return rest;
    }
    u64 rest = 0;
    for (size_t at = huge_.digits.size(); at-- > 0;)
      rest = (rest << 32 | huge_.digits[at]) % divisor;
    huge_.divide(divisor);
    assign(huge_);
    return rest;
  }

  std::string decimal() const {
    std::string last_digits;
    Amount rest = *this;
    while (rest.is_huge()) last_digits += char('0' + rest.divide(10));
    return std::to_string(rest.small_).append(last_digits.rbegin(), last_digits.rend());
  }

 private:
  void assign(Natural value) {
    std::vector<u32>& digits = value.digits;
    while (!digits.empty() && digits.back() == 0) digits.pop_back();
    small_ = ~u64{0};
    if (digits.size() <= 2) {
      digits.resize(2);
      small_ = u64{digits[1]} << 32 | digits[0];
      digits.clear();
    }
    huge_ = std::move(value);
  }

  [[gnu::noinline]] Amount& add_at_length(const Amount& other) {
    Natural sum = natural();
    sum.add(other.natural());
    assign(std::move(sum));
    return *this;
  }

  [[gnu::noinline]] Amount& multiply_at_length(const Amount& other) {
    Natural product = natural();
    product.multiply(other.natural());
    assign(std::move(product));
    return *this;
  }

  u64 small_ = 0;
  Natural huge_;  // It has digits only if the value passes 64 bits.
};

}  // namespace oofsg
