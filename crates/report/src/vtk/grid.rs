//! The XML of an unstructured grid, streamed array by array.

use std::io::{self, BufWriter, Write};

use base64::engine::general_purpose::STANDARD;
use base64::write::EncoderWriter;

/// A type of number that VTK knows.
pub(crate) trait Number: Sized {
    const NAME: &str;

    fn append_to(self, bytes: &mut Vec<u8>);
}

macro_rules! numbers {
    ($($type:ty => $name:literal),*) => {$(
        impl Number for $type {
            const NAME: &str = $name;

            fn append_to(self, bytes: &mut Vec<u8>) {
                bytes.extend_from_slice(&self.to_le_bytes());
            }
        }
    )*};
}
numbers!(f64 => "Float64", i32 => "Int32", u8 => "UInt8");

/// VTK's numbers for the types of cell.
const TRIANGLE: u8 = 5;
const QUADRILATERAL: u8 = 9;
/// Large enough that the cost of a write does not count, and small enough for the cache.
const BUFFER_BYTES: usize = 1 << 16;

pub(crate) struct GridWriter<W: Write> {
    out: BufWriter<W>,
}

impl<W: Write> GridWriter<W> {
    /// Writes one named number that describes the whole grid, the points, and cells of 3 or 4 corners.
    pub fn begin<const CORNERS: usize>(
        out: W,
        (name, value): (&str, f64),
        points: &[[f64; 3]],
        cells: &[[usize; CORNERS]],
    ) -> io::Result<Self> {
        if i32::try_from(points.len().max(CORNERS * cells.len())).is_err() {
            return Err(io::Error::new(
                io::ErrorKind::InvalidInput,
                "the grid is too large for 32-bit indices",
            ));
        }
        let mut grid = GridWriter { out: BufWriter::with_capacity(BUFFER_BYTES, out) };
        writeln!(
            grid.out,
            r#"<?xml version="1.0"?>
<VTKFile type="UnstructuredGrid" version="1.0" byte_order="LittleEndian" header_type="UInt64">
<UnstructuredGrid>
<FieldData>
<DataArray type="Float64" Name="{name}" NumberOfTuples="1" format="ascii">{value:e}</DataArray>
</FieldData>
<Piece NumberOfPoints="{}" NumberOfCells="{}">
<Points>"#,
            points.len(),
            cells.len()
        )?;
        grid.tuples("Points", 3, points.as_flattened().iter().copied())?;
        writeln!(grid.out, "</Points>\n<Cells>")?;
        grid.array("connectivity", cells.as_flattened().iter().map(|&point| point as i32))?;
        grid.array("offsets", (0..cells.len()).map(|cell| (CORNERS * (cell + 1)) as i32))?;
        grid.array("types", cells.iter().map(|_| if CORNERS == 3 { TRIANGLE } else { QUADRILATERAL }))?;
        writeln!(grid.out, "</Cells>")?;
        Ok(grid)
    }

    /// Writes the `PointData` or the `CellData`; viewers colour by the array `shown` at first.
    pub fn section(
        &mut self,
        tag: &str,
        shown: &str,
        arrays: impl FnOnce(&mut Self) -> io::Result<()>,
    ) -> io::Result<()> {
        writeln!(self.out, r#"<{tag} Scalars="{shown}">"#)?;
        arrays(self)?;
        writeln!(self.out, "</{tag}>")
    }

    pub fn array<T: Number>(
        &mut self,
        name: &str,
        values: impl ExactSizeIterator<Item = T>,
    ) -> io::Result<()> {
        self.tuples(name, 1, values)
    }

    /// An array is its length in bytes and then its values, in one run of base64.
    fn tuples<T: Number>(
        &mut self,
        name: &str,
        components: usize,
        values: impl ExactSizeIterator<Item = T>,
    ) -> io::Result<()> {
        let kind = T::NAME;
        write!(
            self.out,
            r#"<DataArray type="{kind}" Name="{name}" NumberOfComponents="{components}" format="binary">"#
        )?;
        let mut bytes = ((values.len() * size_of::<T>()) as u64).to_le_bytes().to_vec();
        let mut encoder = EncoderWriter::new(&mut self.out, &STANDARD);
        for value in values {
            value.append_to(&mut bytes);
            if bytes.len() >= BUFFER_BYTES {
                encoder.write_all(&bytes)?;
                bytes.clear();
            }
        }
        encoder.write_all(&bytes)?;
        writeln!(encoder.finish()?, "</DataArray>")
    }

    /// The array beside a `temperature`, if its errors are known.
    pub fn errors(&mut self, errors: Option<&[f64]>) -> io::Result<()> {
        errors.map_or(Ok(()), |errors| self.array("error", errors.iter().copied()))
    }

    pub fn end(mut self) -> io::Result<()> {
        writeln!(self.out, "</Piece>\n</UnstructuredGrid>\n</VTKFile>")?;
        self.out.flush()
    }
}
