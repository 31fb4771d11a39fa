// Four sums at once.
alias Value = vec4u;
