//! Numbers: exact parameters, balls, Taylor jets and zeta sums.
