//! From the groups of an entity to its curves, seen from above.

use std::f64::consts::TAU;

use heatbem::Point;
use heatbem::mesh::bounds::Bounds;
use heatbem::mesh::vector::{minus, plus, scaled};

use super::affine::{Affine, direction};
use super::curve::Curve;
use super::record::Record;
use super::spline;
use crate::Error;

/// A slope below this is rounding. Seen from above, it shortens lengths by less than 1e-8.
const LEVEL: f64 = 1e-4;

/// Angles that differ by 360° to within this many degrees are a full turn, such as 6.2832 radians.
const FULL_TURN: f64 = 1e-3;

pub(super) enum Figure {
    Curves {
        curves: Vec<Curve>,
        /// Whether z varies along it.
        slopes: bool,
    },
    Insert(Insert),
    /// It is left out with a note: it is filled like a hatch, or has no extent that is certain.
    Doubtful,
    /// With the reason, as the predicate of a sentence.
    NotUnderstood(&'static str),
}

/// Copies of a block, in columns and rows.
pub(super) struct Insert {
    pub block: String,
    pub counts: [usize; 2],
    spacing: [f64; 2],
    scale: [f64; 2],
    /// From the axes of the array to those in which the insert stands.
    frame: Affine,
}

impl Insert {
    /// The map of one copy, for a block with this `base` point.
    pub fn copy(&self, base: Point, column: usize, row: usize) -> Affine {
        let offset = [column as f64 * self.spacing[0], row as f64 * self.spacing[1]];
        let stretched = Affine::scaling(self.scale).after(&Affine::shift(scaled(base, -1.0)));
        self.frame.after(&Affine::shift(offset)).after(&stretched)
    }
}

/// Whether entities of this type are never a part of an outline.
pub(super) fn is_annotation(kind: &str) -> bool {
    const KINDS: &str = "ACAD_TABLE ARCALIGNEDTEXT ATTDEF ATTRIB ENDBLK HATCH IMAGE LEADER LIGHT MLEADER MTEXT \
                         MULTILEADER OLE2FRAME OLEFRAME POINT RAY RTEXT SEQEND TEXT TOLERANCE VIEWPORT WIPEOUT XLINE";
    KINDS.split(' ').any(|known| known == kind) || kind.ends_with("DIMENSION") || kind.ends_with("UNDERLAY")
}

/// `vertices` are the records that follow a `POLYLINE`.
pub(super) fn figure(record: &Record<'_>, vertices: &[Record<'_>]) -> Result<Figure, Error> {
    match record.kind.as_str() {
        "LINE" => Ok(straight(&[record.point(10)?, record.point(11)?], false)),
        "SPLINE" => spline_figure(record),
        "POLYLINE" if record.integer(70)? & (16 | 64) != 0 => Ok(Figure::NotUnderstood("is a mesh")),
        "POLYLINE" if record.integer(70)? & 8 != 0 => {
            let points: Vec<_> = drawn_vertices(vertices)?.iter().map(|&[x, y, z, _]| [x, y, z]).collect();
            Ok(straight(&points, is_closed(record)?))
        }
        "CIRCLE" | "ARC" | "ELLIPSE" | "LWPOLYLINE" | "POLYLINE" | "INSERT" => match facing(record)? {
            Some(facing) => in_own_plane(record, vertices, facing),
            None => Ok(Figure::NotUnderstood("is not parallel to the xy plane")),
        },
        "SOLID" => Ok(Figure::Doubtful),
        _ => Ok(Figure::NotUnderstood("is of a type that is not read")),
    }
}

/// The z of the entity's normal, 1 or −1, unless its plane is tilted.
fn facing(record: &Record<'_>) -> Result<Option<f64>, Error> {
    let [x, y, _] = record.point(210)?;
    let z = record.number(230, 1.0)?;
    // Some programs write a normal of zero for the default.
    Ok((x.hypot(y) <= LEVEL * z.abs()).then_some(if z < 0.0 { -1.0 } else { 1.0 }))
}

/// Such entities have coordinates of their own (OCS), whose x is reversed if they face down. Mirroring makes those.
fn in_own_plane(record: &Record<'_>, vertices: &[Record<'_>], facing: f64) -> Result<Figure, Error> {
    let to_world = Affine::scaling([facing, 1.0]);
    let curves = match record.kind.as_str() {
        "INSERT" => return insert(record, &to_world),
        "ELLIPSE" => return ellipse(record, facing),
        "LWPOLYLINE" => bulged(&record.rows([10, 20, 30, 42], [0.0; 4])?, is_closed(record)?),
        "POLYLINE" => bulged(&drawn_vertices(vertices)?, is_closed(record)?),
        kind => {
            let radius = record.number(40, 0.0)?.abs();
            let angles = if kind == "ARC" {
                [record.number(50, 0.0)?, record.number(51, 360.0)?]
            } else {
                [0.0, 360.0]
            };
            if angles[0] == angles[1] {
                return Ok(Figure::Doubtful);
            }
            vec![conic(flat(record.point(10)?), [[radius, 0.0], [0.0, radius]], angles)]
        }
    };
    Ok(Figure::Curves { curves: curves.iter().map(|curve| curve.mapped(&to_world)).collect(), slopes: false })
}

fn insert(record: &Record<'_>, to_world: &Affine) -> Result<Figure, Error> {
    let turned = Affine::shift(flat(record.point(10)?)).after(&Affine::rotation(record.number(50, 0.0)?));
    Ok(Figure::Insert(Insert {
        block: record.name(2).unwrap_or_default(),
        counts: [record.integer(70)?, record.integer(71)?].map(|count| count.max(1) as usize),
        spacing: [record.number(44, 0.0)?, record.number(45, 0.0)?],
        scale: [record.number(41, 1.0)?, record.number(42, 1.0)?],
        frame: to_world.after(&turned),
    }))
}

/// Its centre and major axis are in the world's coordinates. The normal only tells which way it runs.
fn ellipse(record: &Record<'_>, facing: f64) -> Result<Figure, Error> {
    let major = flat(record.point(11)?);
    let minor = scaled([-major[1], major[0]], facing * record.number(40, 1.0)?);
    let angles = [record.number(41, 0.0)?, record.number(42, TAU)?].map(f64::to_degrees);
    Ok(Figure::Curves { curves: vec![conic(flat(record.point(10)?), [major, minor], angles)], slopes: false })
}

/// centre + a cos θ + b sin θ, for θ rising from the first angle to the second, in degrees. Equal angles go once round.
fn conic(center: Point, [a, b]: [Point; 2], [from, to]: [f64; 2]) -> Curve {
    let radius = |[cos, sin]: Point| plus(scaled(a, cos), scaled(b, sin));
    let sweep = (to - from).rem_euclid(360.0);
    let is_full = sweep == 0.0 || ((to - from).abs() - 360.0).abs() <= FULL_TURN;
    let (sweep, to) = if is_full { (TAU, from) } else { (sweep.to_radians(), to) };
    let [cos, sin] = direction(from);
    let ends = [from, to].map(|angle| plus(center, radius(direction(angle))));
    Curve::conic(ends, [radius([cos, sin]), radius([-sin, cos])], sweep)
}

fn is_closed(record: &Record<'_>) -> Result<bool, Error> {
    Ok(record.integer(70)? & 1 != 0)
}

/// The x, y, z and bulge of each. Those with flag 16 are the frame of a smoothed polyline, and do not lie on it.
fn drawn_vertices(vertices: &[Record<'_>]) -> Result<Vec<[f64; 4]>, Error> {
    let mut rows = Vec::new();
    for vertex in vertices {
        if vertex.integer(70)? & 16 == 0 {
            let [x, y, z] = vertex.point(10)?;
            rows.push([x, y, z, vertex.number(42, 0.0)?]);
        }
    }
    Ok(rows)
}

/// The sides of a polyline, from the x, y, z and bulge of its vertices.
fn bulged(vertices: &[[f64; 4]], is_closed: bool) -> Vec<Curve> {
    let next = vertices.iter().skip(1).chain(vertices.first().filter(|_| is_closed));
    vertices.iter().zip(next).map(|(a, b)| Curve::bulged([[a[0], a[1]], [b[0], b[1]]], a[3])).collect()
}

fn straight(points: &[[f64; 3]], is_closed: bool) -> Figure {
    let vertices: Vec<_> = points.iter().map(|&[x, y, z]| [x, y, z, 0.0]).collect();
    Figure::Curves { curves: bulged(&vertices, is_closed), slopes: slopes(points) }
}

/// Control points define it. Fit points do only where there are none.
fn spline_figure(record: &Record<'_>) -> Result<Figure, Error> {
    let controls = record.rows([10, 20, 30], [0.0; 3])?;
    let fitted = record.rows([11, 21, 31], [0.0; 3])?;
    let in_plane = |points: &[[f64; 3]]| points.iter().map(|&point| flat(point)).collect::<Vec<_>>();
    let curves = if controls.is_empty() {
        let tangent = |code| Ok::<_, Error>(record.has(code).then_some(flat(record.point(code)?)));
        spline::through(in_plane(&fitted), [tangent(12)?, tangent(13)?], is_closed(record)?)
    } else {
        let degree = record.number(71, 3.0)? as usize;
        spline::spans(degree, &in_plane(&controls), record.numbers(41)?, record.numbers(40)?)
    };
    let slopes = slopes(&controls) || slopes(&fitted);
    Ok(curves.map_or_else(Figure::NotUnderstood, |curves| Figure::Curves { curves, slopes }))
}

fn flat([x, y, _]: [f64; 3]) -> Point {
    [x, y]
}

fn slopes(points: &[[f64; 3]]) -> bool {
    let size = Bounds::of(points.iter().map(|&point| minus(flat(point), flat(points[0])))).diagonal();
    points.iter().any(|point| (point[2] - points[0][2]).abs() > LEVEL * size)
}
