//! Boundary integral operators, potentials and solvers for the heat equation, dense and fast.
