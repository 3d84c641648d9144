//! Point lists as people save them.

use crate::common::assert_refused;
use heatbem::{Boundary, Point};
use heatbem_formats::{Error, OutlineFile, limits};

fn vertices(content: impl Into<Vec<u8>>) -> Result<Vec<Point>, Error> {
    let file = OutlineFile::parse("outline.csv", content)?;
    let boundary = Boundary::interior(file.outlines()[0].clone(), vec![]).unwrap();
    Ok((0..boundary.side_count()).map(|side| boundary.point(side, 0.0)).collect())
}

const PLATE: [Point; 4] = [[0.0, 0.0], [2.5, 0.0], [2.5, 1.25], [-0.5, 1.0]];

#[test]
fn every_way_of_saving_gives_the_same_polygon() {
    let files = [
        "0,0\n2.5,0\n2.5,1.25\n-0.5,1",
        "x,y\r\n0,0\r\n2.5,0\r\n2.5,1.25\r\n-0.5,1\r\n0,0\r\n",
        "\u{FEFF}Plate 7, rev. 2\n\nX (mm);Y (mm)\n0;0\n2,5;0\n;\n2,5;1,25\n-0,5;1\n",
        "sep=;\n0;0;\n2.5;0;\n2.5;1.25;\n-.5;1.;\n",
        "NACA 2412\n  0.0   0.0\n 2.5D+00\t0\n 2.5 1.25\n−0.5 +1\n",
        "Plate of 2.5 by 1.25 mm\n4\n0 0\n2,5 0\n2,5 1,25\n-0,5 1\n",
        "x [m]\ty [m]\n0\t0\n2,5\t0\n2,5\t1,25\n-0,5\t1\n",
        "# the x y of 1 2, \"plate\n0, 0 # origin\n% 9, 9\n2.5, 0\n  // 8, 8\n2.5, 1.25\n-0.5, 1\n# end",
        "\"x\",\"y\"\n\"0\",\"0\"\n\"2,5\",\"0\"\n\n\"2,5\",\"1,25\"\n\"-0,5\",\"1\"\n",
        "note,y,x\n\"corner, \nlow\",0,0\n,0,2.5\nB,1.25,2.5\n7,1,-0.5\n",
        "# y x\n0 0\n0 2.5\n1.25 2.5\n1 -0.5\n",
        ",x,y\n0,0,0\n1,2.5,0\n2,2.5,1.25\n3,-0.5,1\n",
        "x,y\nmm,mm\n0,0\n2.5,0\n2.5,1.25\n-0.5,1\n",
        "2024-05-17\n-----\n20-32C AIRFOIL\n0 0\n2.5 0\n2.5 1.25\n-0.5 1\n",
        "1 0 0\n2 2.5 0\n3 2.5 1.25\n4 -0.5 1\n",
        "0,0,7\n2.5,0,7\n2.5,1.25,7\n-0.5,1,7\n",
        "A,0,0\nB,2.5,0\nC,2.5,1.25\nD,-0.5,1\n",
        "0,0\n0,0\n2.5,0\n2.5,1.25\n2.5000000000000004,1.25\n-0.5,1\n1e-17,0\n0,0\n",
        "0,0\n2.5,0\n2.5,1.25\n-0.5,1\n0.000001,-0.000001\n",
    ];
    for file in files {
        assert_eq!(vertices(file).unwrap_or_else(|error| panic!("{file}: {error}")), PLATE, "{file}");
        let wide: Vec<u8> = format!("\u{FEFF}{file}").encode_utf16().flat_map(u16::to_le_bytes).collect();
        assert_eq!(vertices(wide).unwrap(), PLATE, "{file}");
    }
    assert_eq!(vertices(*b"Ma\xDFe in \xB5m\r0 0\r2.5 0\r2.5 1.25\r-0.5 1\r").unwrap(), PLATE);
}

#[test]
fn small_features_are_not_taken_for_repeats() {
    assert_eq!(vertices("0 0\n1 0\n1 1e-6\n0 1e-6").unwrap().len(), 4);
    assert_eq!(vertices("0 0\n1 0\n1 1e-8\n1 1\n0 1").unwrap().len(), 5);
    assert_eq!(vertices("1 0.0013\n0.3 0.08\n0 0\n0.3 -0.04\n1 -0.0013").unwrap().len(), 5);
    assert_eq!(vertices("500000 5800000\n500000.01 5800000\n500000 5800000.01").unwrap().len(), 3);
}

#[test]
fn lednicer_order_becomes_selig_order() {
    let selig = vertices("E 1\n1 0\n0.3 0.1\n0 0\n0.2 -0.05\n0.6 -0.03\n1 0\n").unwrap();
    let lednicer = "E 1\n 3. 4.\n\n0 0\n0.3 0.1\n1 0\n\n0 0\n0.2 -0.05\n0.6 -0.03\n1 0\n";
    assert_eq!(selig.len(), 5);
    assert_eq!(vertices(lednicer).unwrap(), selig);
    assert_eq!(vertices(lednicer.replace("\n\n", "\n")).unwrap(), selig);
    assert_refused(vertices(lednicer.replace("4.", "5.")), Some(2), "3 + 5 points");
    // A polygon whose first vertex happens to add up to the number of the others.
    assert_eq!(vertices("2 2\n0 3\n0 0\n4 0\n4 3").unwrap().len(), 5);
}

#[test]
fn what_is_wrong_or_ambiguous_is_refused_with_its_line() {
    let cases = [
        ("", None, "empty"),
        ("x,y\n", None, "at least three"),
        ("just\nwords\n", Some(2), "expected rows of numbers"),
        ("0,0\n1,0\n\n1,l\n0,1", Some(4), "`l` in column 2"),
        ("\"x\",\"y\"\n0,0\n\n\n1,\n0,1", Some(5), "column `y` is empty"),
        ("0,0\n1,0\nnan,1\n0,1", Some(3), "not a finite number"),
        ("0,0\n1,0\n#N/A,1\n0,1", Some(3), "a spreadsheet writes"),
        ("0.5 O.5\n1 0\n1 1\n0 1", Some(1), "not a whole row"),
        ("x,y\n0,\n1,0\n1,1\n0,1", Some(2), "not a whole row"),
        ("x,y\nNaN,0\n1,0\n1,1\n0,1", Some(2), "not a whole row"),
        ("x,y\nabc,0\n1,0\n1,1\n0,1", Some(2), "not a whole row"),
        ("０,0\n1,0\n1,1\n0,1", Some(1), "not a whole row"),
        ("abc,0\n1,0\n1,1\n0,1", Some(1), "not a whole row"),
        ("0,\n1,0\n1,1\n0,1", Some(1), "not a whole row"),
        ("Origin 0 0\nA 1 0\nB 1 1\nC 0 1", Some(1), "not a whole row"),
        ("0;0\n1.250;0\n0;700", Some(2), "decimals or thousands"),
        ("label,x,y\nA,0,0\nB,1,0\nC,0,1\nTotal,1,1", Some(5), "sums up"),
        ("0 0\n1,0\n1,1\n0,1", Some(1), "not a whole row"),
        ("0,0\n1,5,0\n1,1\n0,1", Some(2), "semicolons"),
        ("x,y\n0,0,0,0\n1,5,0,0\n0,0,1,5", Some(2), "semicolons"),
        ("0,0,0,0\n1,5,0,0\n0,0,1,5", Some(1), "not clear which are x and y"),
        ("0 0 0\n5 0 1\n0 1 2", Some(1), "not clear which are x and y"),
        ("0;0\n1,5;0\n0;1.5", Some(2), "has a point"),
        ("0\t0\n1,500\t0\n0\t700", Some(2), "decimals or thousands"),
        ("x,y,x\n0,0,0\n1,0,2\n0,1,0", Some(1), "more than one column `x`"),
        ("\"title\n0,0\n1,0\n1,1\n0,1\n", Some(1), "quote"),
        ("0 0\n1 0\n0 1\n0 0\n\n3 3\n4 3\n3 4", Some(4), "closes here"),
        ("0 0\n1 1\n1 0\n0 1", None, "cross"),
    ];
    for (file, line, words) in cases {
        assert_refused(vertices(file), line, words);
    }
}

#[test]
fn limits_are_kept() {
    let rows: String = (0..limits::VERTICES + 1).map(|k| format!("{k} {}\n", k * k)).collect();
    assert_refused(vertices(rows), None, "limit of 100000");
    let path = crate::common::scratch("huge.csv", "");
    std::fs::File::options().write(true).open(&path).unwrap().set_len(limits::OUTLINE_BYTES + 1).unwrap();
    assert_refused(OutlineFile::read(&path), None, "limit of 256 MiB");
    std::fs::remove_file(path).unwrap();
}
