//! Gmsh's element types.

/// An element type by its corners and its order. Its nodes are the corners, then `order − 1` on each edge in
/// turn, then any inner ones.
#[derive(Clone, Copy, Debug)]
pub(super) struct Shape {
    /// 1 for a point, 2 for a line, 3 for a triangle, 4 for a quadrangle.
    pub corners: usize,
    pub order: usize,
    pub inner_nodes: usize,
}

impl Shape {
    /// Points, lines, and complete and incomplete triangles and quadrangles, up to order 10.
    pub fn of_type(number: usize) -> Option<Self> {
        let (corners, order) = match number {
            15 => (1, 1),
            1 => (2, 1),
            8 => (2, 2),
            26..=28 => (2, number - 23),
            62..=66 => (2, number - 56),
            2 => (3, 1),
            9 => (3, 2),
            20..=25 => (3, number / 2 - 7),
            42..=46 => (3, number - 36),
            52..=56 => (3, number - 46),
            3 => (4, 1),
            10 | 16 => (4, 2),
            36..=38 => (4, number - 33),
            39..=41 => (4, number - 36),
            47..=51 => (4, number - 41),
            57..=61 => (4, number - 51),
            _ => return None,
        };
        let inner_nodes = match (number, corners) {
            // The incomplete types.
            (16 | 20 | 22 | 24 | 39..=41 | 52..=61, _) | (_, 1 | 2) => 0,
            (_, 3) => (order - 1) * order.saturating_sub(2) / 2,
            _ => (order - 1) * (order - 1),
        };
        Some(Self { corners, order, inner_nodes })
    }

    pub fn has_area(self) -> bool {
        self.corners > 2
    }

    pub fn edge_count(self) -> usize {
        if self.corners < 3 { self.corners - 1 } else { self.corners }
    }

    /// The number of nodes on corners and edges.
    pub fn rim_nodes(self) -> usize {
        self.corners + self.edge_count() * (self.order - 1)
    }

    /// The nodes along edge `k`, from one end to the other.
    pub fn edge(self, nodes: &[usize], k: usize) -> Vec<usize> {
        let inner = &nodes[self.corners + k * (self.order - 1)..][..self.order - 1];
        [&[nodes[k]], inner, &[nodes[(k + 1) % self.corners]]].concat()
    }
}
