//! Wavefront OBJ: vertices, polygons, groups, objects and materials. Textures, normals, lines and points are passed over.

use super::Soup;
use super::point::point;
use crate::Error;
use crate::error::quoted;
use crate::text::Text;
use crate::units::stated_length;

pub(super) fn recognizes(text: &Text) -> bool {
    let has = |keyword: char| {
        let mut rests = text.lines().filter_map(|(_, line)| line.trim_start().strip_prefix(keyword));
        rests.any(|rest| rest.starts_with([' ', '\t']))
    };
    has('v') && has('f')
}

/// The statements with the numbers of their first lines. A backslash at the end continues a line.
fn statements(text: &Text) -> impl Iterator<Item = (usize, Vec<&str>)> {
    let mut lines = text.lines();
    std::iter::from_fn(move || {
        let (number, mut line) = lines.next()?;
        let mut words = Vec::new();
        loop {
            let continued = line.trim_end().strip_suffix('\\');
            let known = words.len();
            words.extend(continued.unwrap_or(line).split_whitespace());
            let comment = words[known..].iter().position(|word| word.starts_with('#'));
            words.truncate(comment.map_or(words.len(), |word| known + word));
            match continued.filter(|_| comment.is_none()).and_then(|_| lines.next()) {
                Some((_, next)) => line = next,
                None => return Some((number, words)),
            }
        }
    })
}

pub(super) fn read(text: &Text) -> Result<Soup, Error> {
    // A face may come before its vertices.
    let mut vertices = Vec::new();
    for (number, words) in statements(text).filter(|(_, words)| words.first() == Some(&"v")) {
        vertices.push(point(&mut words[1..].iter().copied()).map_err(|cause| text.error(number, cause))?);
    }
    let mut soup = Soup::default();
    let preamble = text.lines().map(|(_, line)| line.trim_start()).take_while(|line| !line.starts_with("v "));
    soup.hints.unit = preamble.filter(|line| line.starts_with('#')).find_map(stated_length);
    let (mut object, mut material) = (String::new(), String::new());
    let mut passed = 0;
    for (number, words) in statements(text) {
        let fault = |cause: String| text.error(number, cause);
        match words[..] {
            ["v", ..] => passed += 1,
            ["g", "default"] => soup.start_group(Vec::new()),
            ["g", ref names @ ..] => soup.start_group(names.iter().map(|&name| name.into()).collect()),
            [keyword @ ("o" | "usemtl"), ref name @ ..] => {
                *(if keyword == "o" { &mut object } else { &mut material }) = name.join(" ");
                soup.label(&[&object, &material]);
            }
            ["f", ref corners @ ..] => {
                let corner = |word: &&str| {
                    vertex_number(word, passed).and_then(|index| vertices.get(index).copied()).ok_or_else(
                        || {
                            fault(format!(
                                "{} is no vertex: the file has {}, numbered from 1",
                                quoted(word),
                                vertices.len()
                            ))
                        },
                    )
                };
                soup.add(&corners.iter().map(corner).collect::<Result<Vec<_>, _>>()?).map_err(fault)?;
            }
            ["surf", ..] => return Err(fault("free-form surfaces are not read; export polygons".into())),
            _ => {}
        }
    }
    soup.dissolve_sole_group();
    Ok(soup)
}

/// The index of the vertex in `7`, `7/2/3` or `7//3`. A negative number counts back from the `passed` ones.
fn vertex_number(word: &str, passed: usize) -> Option<usize> {
    match word.split('/').next()?.parse::<isize>().ok()? {
        back @ ..0 => passed.checked_add_signed(back),
        number => number.unsigned_abs().checked_sub(1),
    }
}
