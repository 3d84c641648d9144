//! Faermann, weighted L2 and h - h/2 error estimators for space-time boundary elements.
