//! Bayesian recursive Nash equilibrium (Sun et al., IJRR 2024).
