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

/// An element type that has a volume. Its nodes are the corners, and then any others.
#[derive(Clone, Copy, Debug)]
pub(super) struct VolumeShape {
    pub corners: usize,
    pub nodes: usize,
}

impl VolumeShape {
    /// Tetrahedra up to order 5, hexahedra up to order 4, and pyramids and prisms up to order 2.
    pub fn of_type(number: usize) -> Option<Self> {
        let (corners, nodes) = match number {
            4 => (4, 4),
            11 => (4, 10),
            29 => (4, 20),
            30 => (4, 35),
            31 => (4, 56),
            7 => (5, 5),
            19 => (5, 13),
            14 => (5, 14),
            6 => (6, 6),
            18 => (6, 15),
            13 => (6, 18),
            5 => (8, 8),
            17 => (8, 20),
            12 => (8, 27),
            92 => (8, 64),
            93 => (8, 125),
            _ => return None,
        };
        Some(Self { corners, nodes })
    }

    /// The corners round each face.
    pub fn faces(self) -> &'static [&'static [usize]] {
        match self.corners {
            4 => &[&[0, 2, 1], &[0, 1, 3], &[0, 3, 2], &[1, 2, 3]],
            5 => &[&[0, 3, 2, 1], &[0, 1, 4], &[1, 2, 4], &[2, 3, 4], &[3, 0, 4]],
            6 => &[&[0, 2, 1], &[3, 4, 5], &[0, 1, 4, 3], &[1, 2, 5, 4], &[2, 0, 3, 5]],
            _ => &[&[0, 3, 2, 1], &[4, 5, 6, 7], &[0, 1, 5, 4], &[1, 2, 6, 5], &[2, 3, 7, 6], &[3, 0, 4, 7]],
        }
    }
}
