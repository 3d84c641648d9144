//! The mesh layer on its own: a plate with a hole, refined towards t = 0 at one point of the hole.
//!
//!     cargo run --release --example mesh

use heatbem_mesh::{Boundary, Edge, Error, Location, Mesh, Outline, Split};

fn main() -> Result<(), Error> {
    let plate = Outline::polygon(&[[0.0, 0.0], [2.0, 0.0], [2.0, 1.0], [0.0, 1.0]])?;
    let boundary = Boundary::interior(plate, vec![Outline::circle([1.2, 0.5], 0.25)?])?;
    assert_eq!(boundary.locate([1.2, 0.5]), Location::Outside);

    let mut mesh = Mesh::new(&boundary, 60.0)?;
    // Any value for each element can follow the refinement; here it is the element's first ancestor.
    let mut ancestors: Vec<f64> = (0..mesh.len()).map(|index| index as f64).collect();
    // The hole is side 4. The first child of an element keeps its index, so `target` stays at s = 0, t = 0.
    let target = mesh.prisms().position(|prism| prism.side == 4).expect("every side has elements");

    println!("{:>5} {:>9} {:>10} {:>10}", "step", "elements", "h_x", "h_t");
    for step in 1..=40 {
        let split = if step % 2 == 0 { Split::Both } else { Split::Time };
        ancestors = mesh.refine(&[(target, split)])?.prolong(&ancestors);
        if step % 8 == 0 {
            let (frame, element) = (mesh.frame(), mesh.elements()[target]);
            let (length, duration) = (frame.length(element.space()), frame.duration(element.time()));
            println!("{step:>5} {:>9} {length:>10.3e} {duration:>10.3e}", mesh.len());
        }
    }

    println!("\nNeighbours of the smallest element; Backward crosses the seam of the circle:");
    for edge in Edge::ALL {
        for index in mesh.neighbours(target, edge) {
            let prism = mesh.prism(index);
            println!(
                "  {edge:?}: s in [{:.8}, {:.8}], t in [{:.2e}, {:.2e}], from initial element {}",
                prism.s0, prism.s1, prism.t0, prism.t1, ancestors[index]
            );
        }
    }

    // The prisms are all that has to be stored to get the mesh back.
    let prisms: Vec<_> = mesh.prisms().collect();
    assert_eq!(Mesh::from_prisms(&boundary, 60.0, &prisms)?, mesh);

    let bow_tie = Outline::polygon(&[[0.0, 0.0], [1.0, 1.0], [1.0, 0.0], [0.0, 1.0]]);
    println!("\nA bow tie is refused: {}", bow_tie.expect_err("its sides cross"));
    Ok(())
}
