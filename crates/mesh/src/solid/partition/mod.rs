//! A domain in space, cut into parts of one material each.

mod atlas;
mod owners;
mod rectangles;
mod shells;
mod wall;

use std::collections::BTreeSet;
use std::sync::{Arc, OnceLock};

use self::atlas::Atlas;
pub use self::atlas::{Beyond, Patch, Place, Subdomain};
use self::owners::{Nest, Owner};
use self::wall::Walls;
use super::bounds::Bounds;
use super::{Error, Point, Surface};

/// A domain with its regions. Cloning is cheap.
///
/// A region may lie within another, and enclose cavities. Bodies whose faces all lie across the axes, as those of boxes do, may
/// also touch each other and the surface of the domain. Their faces are joined within 1e-6 of the domain's diameter. Other
/// bodies may touch in [cells](Surface::from_cells) that they share.
///
/// ```
/// use heatbem_mesh::solid::{Partition, Surface};
///
/// let lid = Surface::cuboid([0.0, 0.0, 0.9], [1.0; 3])?;
/// let partition = Partition::new(&Surface::cuboid([0.0; 3], [1.0; 3])?, &[lid])?;
/// let lid = partition.subdomains()[partition.subdomain_at([0.5, 0.5, 0.95])];
/// assert!(lid.region() == Some(0) && (lid.volume() - 0.1).abs() < 1e-12);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Partition(Arc<Shared>);

#[derive(Debug)]
struct Shared {
    domain: Surface,
    nest: Arc<Nest>,
    /// None without regions.
    walls: Option<Arc<Walls>>,
    subdomains: Vec<Subdomain>,
    /// Without regions it is made when it is first asked for.
    atlas: OnceLock<Atlas>,
}

impl Partition {
    /// The `domain` without regions.
    pub fn whole(domain: &Surface) -> Self {
        let subdomains = vec![Subdomain::whole(domain)];
        Self(Arc::new(Shared {
            domain: domain.clone(),
            nest: Arc::new(Nest::new(&[])),
            walls: None,
            subdomains,
            atlas: OnceLock::new(),
        }))
    }

    /// The `domain` with the bodies that the `regions` enclose. What lies in none comes first, if there is any; then the regions
    /// in their order.
    ///
    /// # Errors
    /// If there are more than [`MAX_REGIONS`](crate::Partition::MAX_REGIONS), or one is unbounded; and
    /// [`Solid`](crate::Error::Solid) if they overlap, reach outside the domain, or touch where they may not.
    pub fn new(domain: &Surface, regions: &[Surface]) -> Result<Self, crate::Error> {
        let limit = crate::Partition::MAX_REGIONS;
        if regions.is_empty() {
            return Ok(Self::whole(domain));
        } else if regions.len() > limit {
            return Err(crate::Error::TooManyRegions { count: regions.len(), limit });
        } else if let Some(region) = regions.iter().position(Surface::is_exterior) {
            return Err(crate::Error::RegionUnbounded { region });
        }
        let nest = Nest::new(regions);
        let walls = shells::walls(domain, regions, &nest)?;
        let in_domain = |owner: Owner| if let Owner::Domain(region) = owner { Some(region) } else { None };
        let present: BTreeSet<Option<usize>> = walls.owners().filter_map(in_domain).collect();
        if let Some(region) = (0..regions.len()).find(|&region| !present.contains(&Some(region))) {
            return Err(Error::RegionCovered { region }.into());
        }
        let present: Vec<Option<usize>> = present.into_iter().collect();
        let atlas = Atlas::new(walls.patches(0.0, &present));
        let subdomains = present
            .iter()
            .enumerate()
            .map(|(index, &region)| atlas.subdomain(domain, index, region))
            .collect();
        let (nest, walls) = (Arc::new(nest), Some(Arc::new(walls)));
        Ok(Self(Arc::new(Shared { domain: domain.clone(), nest, walls, subdomains, atlas: atlas.into() })))
    }

    /// The same with fewer and larger patches, which keep within the `tolerance` of its surfaces.
    #[doc(hidden)]
    #[must_use]
    pub fn simplified(&self, tolerance: f64) -> Self {
        let Shared { domain, nest, walls, subdomains, .. } = &*self.0;
        Self(Arc::new(Shared {
            atlas: self.atlas_within(tolerance).into(),
            domain: domain.clone(),
            nest: nest.clone(),
            walls: walls.clone(),
            subdomains: subdomains.clone(),
        }))
    }

    fn atlas_within(&self, tolerance: f64) -> Atlas {
        let regions: Vec<Option<usize>> = self.subdomains().iter().map(Subdomain::region).collect();
        let walls = self.0.walls.clone().unwrap_or_else(|| Arc::new(Walls::of_whole(&self.0.domain)));
        Atlas::new(walls.patches(tolerance, &regions))
    }

    /// The parts of one material each.
    pub fn subdomains(&self) -> &[Subdomain] {
        &self.0.subdomains
    }

    /// The number of that which holds a point of the domain. On an interface it is either.
    pub fn subdomain_at(&self, point: Point) -> usize {
        let region = self.0.nest.round(point).next();
        let found = self.subdomains().iter().position(|subdomain| subdomain.region() == region);
        // Between two faces that have been joined there may be no region.
        found.or_else(|| Some(self.patches()[self.nearest(point, &|_| true)?.patch].subdomain)).unwrap_or(0)
    }

    fn atlas(&self) -> &Atlas {
        self.0.atlas.get_or_init(|| self.atlas_within(0.0))
    }

    /// All sides and interfaces.
    #[doc(hidden)]
    pub fn patches(&self) -> &[Patch] {
        &self.atlas().patches
    }

    /// The nearest point of one patch.
    #[doc(hidden)]
    pub fn place(&self, patch: usize, point: Point) -> Place {
        self.atlas().place(patch, point)
    }

    /// The nearest point of the patches that are `chosen`, if any is.
    #[doc(hidden)]
    pub fn nearest(&self, point: Point, chosen: &dyn Fn(usize) -> bool) -> Option<Place> {
        let mut best: Option<Place> = None;
        self.atlas().tree.approach(point, f64::INFINITY, &mut |patch| {
            if !chosen(patch) {
                return f64::INFINITY;
            }
            let place = self.atlas().place(patch, point);
            if best.is_none_or(|best| (place.distance, patch) < (best.distance, best.patch)) {
                best = Some(place);
            }
            place.distance
        });
        best
    }

    /// The nearest point of each patch that comes within `radius` of a point.
    #[doc(hidden)]
    pub fn near(&self, point: Point, radius: f64) -> Vec<Place> {
        let mut places = Vec::new();
        let is_near = |bounds: &Bounds| bounds.distance(point) <= radius;
        self.atlas().tree.search(&is_near, &mut |patch| places.push(self.atlas().place(patch, point)));
        places.retain(|place| place.distance <= radius);
        places
    }
}
