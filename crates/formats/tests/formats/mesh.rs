//! Mesh files.

use crate::common::{assert_refused, scratch};
use heatbem::mesh::{Prism, Split};
use heatbem::{Boundary, Mesh, Problem};
use heatbem_formats::{Error, read_mesh};

fn triangle(end_time: f64) -> Problem {
    Problem::new(Boundary::polygon(&[[0.0, 0.0], [1.0, 0.0], [0.0, 1.0]]).unwrap(), end_time).unwrap()
}

fn prisms(name: &str, content: &str, end_time: f64) -> Result<Vec<Prism>, Error> {
    let mesh = read_mesh(scratch(name, content), &triangle(end_time))?;
    Ok((0..mesh.len()).map(|i| mesh.prism(i)).collect())
}

const CLEAN: &str = "side,s0,s1,t0,t1\n2,0,1,0,3\n0,0,1,0,1.5\n0,0,1,1.5,3\n1,0,1,0,3\n";

#[test]
fn every_way_of_saving_gives_the_same_mesh_in_the_same_order() {
    let want = [(2, 0.0, 3.0), (0, 0.0, 1.5), (0, 1.5, 3.0), (1, 0.0, 3.0)];
    let want = want.map(|(side, t0, t1)| Prism::new(side, [0.0, 1.0], [t0, t1]));
    let files = [
        CLEAN.into(),
        CLEAN.replace("side,s0,s1,t0,t1\n", "").replace('\n', ",0.25,7\n"),
        format!("\u{FEFF}Mesh 1\r\n{}", CLEAN.replace(',', ";").replace('.', ",").replace('\n', ";;\r\n")),
        CLEAN.replace(',', "  "),
        "t1,T0,phi,Side,s0,s1\n3,0,,2.0,0,1\n1.5,0,nan,0,0,1\n3,1.5,?,0,0,1\n3,0,1,1,0,1".into(),
    ];
    for file in files {
        assert_eq!(prisms("same.csv", &file, 3.0).unwrap(), want, "{file}");
    }
}

#[test]
fn ends_that_a_spreadsheet_has_rounded_are_restored() {
    let mut mesh = Mesh::new(triangle(0.7).boundary(), 0.7).unwrap();
    for _ in 0..40 {
        let first = (0..mesh.len()).filter(|&i| mesh.prism(i).t0 == 0.0).map(|i| (i, Split::Time));
        mesh.refine(&first.collect::<Vec<_>>()).unwrap();
    }
    let want: Vec<Prism> = (0..mesh.len()).map(|i| mesh.prism(i)).collect();
    let row = |p: &Prism| format!("{},{},{},{:.5E},{:.5E}\n", p.side, p.s0, p.s1, p.t0, p.t1);
    assert_eq!(prisms("rounded.csv", &want.iter().map(row).collect::<String>(), 0.7).unwrap(), want);
}

#[test]
fn faults_name_their_line() {
    let cases = [
        ("0,0,1,1.5,3\n", "\n# none\n0,0,1,0,3\n", Some(6), "overlaps"),
        ("0,0,1,1.5,3\n", "", Some(3), "gap"),
        ("1.5", "1.4999", Some(3), "not a dyadic piece"),
        ("2,0,1", "3,0,1", Some(2), "side 3"),
        ("2,0,1", "1.5,0,1", Some(2), "whole number"),
        ("1,0,1,0,3", "1,0,1,0", Some(5), "column `t1` is empty"),
        ("side,s0,s1,t0,t1", "t0,t1,s0,s1,edge", Some(1), "no column `side`"),
    ];
    for (old, new, line, words) in cases {
        assert_refused(prisms("faulty.csv", &CLEAN.replace(old, new), 3.0), line, words);
    }
    assert_refused(prisms("faulty.csv", "side,s0,s1,t0,t1\n", 3.0), None, "no elements");
}
