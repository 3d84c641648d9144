//! Tests of the public interface, against closed forms and brute force.

mod boxes;
mod choice;
mod curves;
mod initial;
mod location;
mod outlines;
mod partitions;
mod prisms;
mod refinement;
mod shapes;
mod spans;
mod support;
