// Two sums at once.
alias Value = vec2u;
