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
mod round;
mod shapes;
mod solid_partitions;
mod spans;
mod support;
