//! Makes DXF drawings from codes and values that are separated by spaces, and reads them as domains.

use heatbem::Boundary;
use heatbem_formats::{Error, OutlineFile, ProblemFile};

use crate::common::scratch;

pub fn file(sections: &[(&str, &str)]) -> String {
    let sections = sections.iter().map(|(name, content)| format!("0 SECTION 2 {name} {content} 0 ENDSEC "));
    (sections.collect::<String>() + "0 EOF").split_whitespace().flat_map(|word| [word, "\n"]).collect()
}

pub fn drawing(entities: &str) -> String {
    file(&[("ENTITIES", entities)])
}

pub fn with_blocks(blocks: &str, entities: &str) -> String {
    file(&[("BLOCKS", blocks), ("ENTITIES", entities)])
}

/// A line on layer 0 from each point to the next.
pub fn lines(points: &[[f64; 2]]) -> String {
    let line = |ends: &[[f64; 2]]| {
        format!(" 0 LINE 10 {} 20 {} 11 {} 21 {} ", ends[0][0], ends[0][1], ends[1][0], ends[1][1])
    };
    points.windows(2).map(line).collect()
}

pub fn rectangle([left, bottom]: [f64; 2], [right, top]: [f64; 2]) -> String {
    lines(&[[left, bottom], [right, bottom], [right, top], [left, top], [left, bottom]])
}

/// The binary form of an ASCII drawing with codes below 100. Before R13 codes are not `wide`, and have one byte.
pub fn binary(text: &[u8], wide: bool) -> Vec<u8> {
    let mut bytes = b"AutoCAD Binary DXF\r\n\x1A\0".to_vec();
    let lines: Vec<&[u8]> = text.split(|&byte| byte == b'\n').collect();
    let number = |line: &[u8]| str::from_utf8(line).unwrap().trim().parse::<f64>().unwrap();
    for &[code, value] in lines.as_chunks::<2>().0 {
        let code = number(code) as u16;
        bytes.extend(&code.to_le_bytes()[..if wide { 2 } else { 1 }]);
        match code {
            0..10 => bytes.extend(value.iter().chain(&[0])),
            10..60 => bytes.extend(number(value).to_le_bytes()),
            60..90 => bytes.extend((number(value) as i16).to_le_bytes()),
            _ => bytes.extend((number(value) as i32).to_le_bytes()),
        }
    }
    bytes
}

/// The domain of a drawing that needs no keys.
#[track_caller]
pub fn domain(drawing: &str) -> Boundary {
    let file = OutlineFile::parse("part.dxf", drawing).unwrap_or_else(|error| panic!("{error}"));
    Boundary::interior(file.outlines()[0].clone(), file.outlines()[1..].to_vec()).unwrap()
}

/// A problem on the `drawing`, with more `keys` in `[domain]` from line 7. Each test uses a `name` of its own.
pub fn problem(name: &str, drawing: impl AsRef<[u8]>, keys: &str) -> Result<ProblemFile, Error> {
    let path = scratch(&format!("{name}.dxf"), drawing).with_extension("toml");
    let top = "end_time = 1\nconductivity = 1\nheat_capacity = 1\nflux = 1";
    ProblemFile::parse(path, format!("{top}\n[domain]\nfile = '{name}.dxf'\n{keys}"))
}

#[track_caller]
pub fn assert_area(boundary: &Boundary, area: f64) {
    approx::assert_relative_eq!(boundary.area(), area, max_relative = 1e-12);
}
