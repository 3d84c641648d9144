//! What marking and the estimators need of a mesh in either dimension. For the other heatbem crates; not covered by
//! semver.

use std::fmt::Debug;

use crate::{Error, Lineage, Slabs, Span, Split};

/// The methods without a comment are the meshes' own of the same names.
#[expect(missing_docs, clippy::len_without_is_empty)]
pub trait Refinable: Clone + Debug + Send + Sync {
    /// The dimensions of space.
    const DIMENSIONS: usize;

    fn len(&self) -> usize;
    fn can_split(&self, index: usize, split: Split) -> bool;
    fn refine(&mut self, marks: &[(usize, Split)]) -> Result<Lineage, Error>;
    fn split_marked(&mut self, marks: &[(usize, Split)]) -> Result<Lineage, Error>;
    fn refine_uniformly(&mut self, split: Split) -> Result<Lineage, Error>;
    fn make_parabolic(&mut self, diffusivity: f64, max_len: usize) -> Result<Lineage, Error>;

    /// The roots of the spans of time.
    fn slabs(&self) -> &Slabs;

    /// The bisections in space that have led to an element.
    fn level_in_space(&self, index: usize) -> u32;

    /// The interval of an element.
    fn time(&self, index: usize) -> Span;

    /// Splits each element in space and in time, or in as many of them as it can be.
    fn refine_everywhere(&mut self) -> Result<Lineage, Error> {
        if (0..self.len()).all(|i| self.can_split(i, Split::Both)) {
            return self.refine_uniformly(Split::Both);
        }
        let possible =
            |i| [Split::Both, Split::Space, Split::Time].into_iter().find(|&s| self.can_split(i, s));
        let marks: Vec<_> = (0..self.len()).filter_map(|i| Some((i, possible(i)?))).collect();
        self.refine(&marks)
    }
}

macro_rules! own_methods {
    () => {
        fn len(&self) -> usize {
            self.len()
        }

        fn can_split(&self, index: usize, split: Split) -> bool {
            self.can_split(index, split)
        }

        fn refine(&mut self, marks: &[(usize, Split)]) -> Result<Lineage, Error> {
            self.refine(marks)
        }

        fn split_marked(&mut self, marks: &[(usize, Split)]) -> Result<Lineage, Error> {
            self.split_marked(marks)
        }

        fn refine_uniformly(&mut self, split: Split) -> Result<Lineage, Error> {
            self.refine_uniformly(split)
        }

        fn make_parabolic(&mut self, diffusivity: f64, max_len: usize) -> Result<Lineage, Error> {
            self.make_parabolic(diffusivity, max_len)
        }

        #[inline]
        fn time(&self, index: usize) -> Span {
            self.elements()[index].time()
        }
    };
}

impl Refinable for crate::Mesh {
    const DIMENSIONS: usize = 2;

    own_methods!();

    fn slabs(&self) -> &Slabs {
        self.frame().slabs()
    }

    fn level_in_space(&self, index: usize) -> u32 {
        self.elements()[index].space().level()
    }
}

impl Refinable for crate::solid::Mesh {
    const DIMENSIONS: usize = 3;

    own_methods!();

    fn slabs(&self) -> &Slabs {
        self.slabs()
    }

    fn level_in_space(&self, index: usize) -> u32 {
        self.level(self.elements()[index].facet())
    }
}
