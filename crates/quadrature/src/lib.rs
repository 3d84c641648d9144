//! Gauss, logarithmic and Duffy quadrature rules for boundary element methods.
