//! Marking, refinement strategies and the adaptive loop for space-time boundary elements.
