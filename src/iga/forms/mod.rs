//! Mass, wave and elasticity operators.
