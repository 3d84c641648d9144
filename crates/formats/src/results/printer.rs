//! Prints rows of numbers, quickly enough to rewrite a million of them at each step.

use std::io::{self, Write};

const CHUNK: usize = 1 << 16;

pub(super) struct Printer<W> {
    out: W,
    pending: Vec<u8>,
}

impl<W: Write> Printer<W> {
    /// Starts with the lines `head`.
    pub fn new(out: W, head: &str) -> Self {
        let mut pending = Vec::with_capacity(CHUNK + 1024);
        pending.extend(head.bytes().chain(*b"\n"));
        Self { out, pending }
    }

    /// Prints the `counts` and then the `values`, of which there is at least one, with commas between them.
    /// A value that is not finite leaves its cell empty.
    pub fn row(&mut self, counts: &[usize], values: &[f64]) -> io::Result<()> {
        self.cells(counts, values)?;
        self.end_row()
    }

    /// The same for a part of a row.
    pub fn cells(&mut self, counts: &[usize], values: &[f64]) -> io::Result<()> {
        for count in counts {
            write!(self.pending, "{count},")?;
        }
        let mut digits = ryu::Buffer::new();
        for &value in values {
            if value.is_finite() {
                self.pending.extend_from_slice(digits.format_finite(value).as_bytes());
            }
            self.pending.push(b',');
        }
        Ok(())
    }

    /// Prints one cell, which is empty for `None`.
    pub fn count(&mut self, count: Option<usize>) -> io::Result<()> {
        match count {
            Some(count) => self.cells(&[count], &[]),
            None => self.cells(&[], &[f64::NAN]),
        }
    }

    /// Prints the estimate of an error: `inf` if that is unbounded, and an empty cell if there is none.
    pub fn error(&mut self, error: Option<f64>) -> io::Result<()> {
        match error {
            Some(f64::INFINITY) => self.pending.write_all(b"inf,"),
            _ => self.cells(&[], &[error.unwrap_or(f64::NAN)]),
        }
    }

    pub fn end_row(&mut self) -> io::Result<()> {
        self.pending.pop();
        self.pending.push(b'\n');
        if self.pending.len() >= CHUNK {
            self.out.write_all(&self.pending)?;
            self.pending.clear();
        }
        Ok(())
    }

    pub fn finish(mut self) -> io::Result<()> {
        self.out.write_all(&self.pending)?;
        self.out.flush()
    }
}
