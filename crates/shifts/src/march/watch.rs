//! Refuses laws that do not hold at the temperatures which a march reaches.

use heatbem_assembly::Error;
use heatbem_assembly::internal::{State, check_kelvin};

use super::walls::{Wall, Walls};

/// A temperature counts as reached if it lies beyond the range of a law by so many times its error.
const MARGIN: f64 = 4.0;
/// The range of a side is searched for a jump in so many steps.
const SCANNED: usize = 128;

/// One of the places of a wall.
#[derive(Clone, Copy)]
pub(super) struct Spot<'a> {
    pub wall: &'a Wall,
    pub point: usize,
}

/// The coldest and the hottest spot of each side that is marched.
pub(super) fn extremes<'a>(walls: &'a Walls, temperature: &[f64]) -> Vec<[Spot<'a>; 2]> {
    let mut of_sides: Vec<Option<[(f64, Spot); 2]>> = vec![None; walls.model.laws.len()];
    for wall in &walls.all {
        for point in 0..wall.places.len() {
            let here = (wall.at(point, temperature), Spot { wall, point });
            let [coldest, hottest] = of_sides[wall.side].get_or_insert([here; 2]);
            if here.0 < coldest.0 {
                *coldest = here;
            } else if here.0 > hottest.0 {
                *hottest = here;
            }
        }
    }
    of_sides.into_iter().flatten().map(|ends| ends.map(|(_, spot)| spot)).collect()
}

pub(super) struct Watch {
    /// The least and the greatest w so far, of each side.
    ranges: Vec<[f64; 2]>,
    /// The first temperature at which a law has not held. It counts only if the basis turns out to be good.
    pub fault: Option<Error>,
}

impl Watch {
    pub fn new(walls: &Walls) -> Self {
        Self { ranges: vec![[f64::INFINITY, f64::NEG_INFINITY]; walls.model.laws.len()], fault: None }
    }

    /// Fails if a law jumps within `slack` of the temperatures so far. The march may get no further than that.
    pub fn check_continuity(
        &mut self,
        walls: &Walls,
        t: f64,
        temperature: &[f64],
        slack: f64,
    ) -> Result<(), Error> {
        for Spot { wall, point } in extremes(walls, temperature).into_iter().flatten() {
            let (law, w) = (walls.law(wall), wall.at(point, temperature));
            let [least, most] = &mut self.ranges[wall.side];
            if law.has_law_in_u() && (w - slack < *least || *most < w + slack) {
                *least = least.min(w - slack);
                *most = most.max(w + slack);
                law.check_continuity(t, wall.places[point], &law.scanned([*least, *most], SCANNED))?;
            }
        }
        Ok(())
    }

    /// Notes a fault in a `temperature` that may have this `error`.
    pub fn look(&mut self, walls: &Walls, t: f64, temperature: &[f64], error: f64) {
        let check = |wall: &Wall| {
            let law = walls.law(wall);
            for (point, &x) in wall.places.iter().enumerate() {
                let u = law.baseline + wall.at(point, temperature);
                law.check_state(State { t, x, u }, MARGIN * error)?;
                if law.emission() > 0.0 && u + law.to_kelvin < -MARGIN * error {
                    check_kelvin(0.0, u + law.to_kelvin)?;
                }
            }
            Ok(())
        };
        if self.fault.is_none() {
            self.fault = walls.all.iter().try_for_each(check).err();
        }
    }
}
