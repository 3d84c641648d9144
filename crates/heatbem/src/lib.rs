//! Adaptive space-time boundary elements for the heat equation in two dimensions.
