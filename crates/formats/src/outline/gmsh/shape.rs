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

/// An element type that has a volume. Its nodes are the corners, then `order − 1` on each edge in turn, then any within each face in
/// turn, and then any inner ones.
#[derive(Clone, Copy, Debug)]
pub(super) struct VolumeShape {
    pub corners: usize,
    pub order: usize,
    pub nodes: usize,
}

impl VolumeShape {
    /// Tetrahedra up to order 5, hexahedra up to order 4, and pyramids and prisms up to order 2.
    pub fn of_type(number: usize) -> Option<Self> {
        let (corners, order, nodes) = match number {
            4 => (4, 1, 4),
            11 => (4, 2, 10),
            29 => (4, 3, 20),
            30 => (4, 4, 35),
            31 => (4, 5, 56),
            7 => (5, 1, 5),
            19 => (5, 2, 13),
            14 => (5, 2, 14),
            6 => (6, 1, 6),
            18 => (6, 2, 15),
            13 => (6, 2, 18),
            5 => (8, 1, 8),
            17 => (8, 2, 20),
            12 => (8, 2, 27),
            92 => (8, 3, 64),
            93 => (8, 4, 125),
            _ => return None,
        };
        Some(Self { corners, order, nodes })
    }

    /// The corners round each face. They decide how a flat one is cut into triangles, and so what stored meshes fit.
    pub fn faces(self) -> &'static [&'static [usize]] {
        match self.corners {
            4 => &[&[0, 2, 1], &[0, 1, 3], &[0, 3, 2], &[1, 2, 3]],
            5 => &[&[0, 3, 2, 1], &[0, 1, 4], &[1, 2, 4], &[2, 3, 4], &[3, 0, 4]],
            6 => &[&[0, 2, 1], &[3, 4, 5], &[0, 1, 4, 3], &[1, 2, 5, 4], &[2, 0, 3, 5]],
            _ => &[&[0, 3, 2, 1], &[4, 5, 6, 7], &[0, 1, 5, 4], &[1, 2, 6, 5], &[2, 3, 7, 6], &[3, 0, 4, 7]],
        }
    }

    /// The same faces, in the order and from the corners that the format lists their nodes in.
    fn listed_faces(self) -> &'static [&'static [usize]] {
        match self.corners {
            4 => &[&[0, 2, 1], &[0, 1, 3], &[0, 3, 2], &[3, 1, 2]],
            5 => self.faces(),
            6 => &[&[0, 2, 1], &[3, 4, 5], &[0, 1, 4, 3], &[0, 3, 5, 2], &[1, 2, 5, 4]],
            _ => &[&[0, 3, 2, 1], &[0, 1, 5, 4], &[0, 4, 7, 3], &[1, 2, 6, 5], &[2, 3, 7, 6], &[4, 5, 6, 7]],
        }
    }

    /// Likewise its edges.
    fn listed_edges(self) -> &'static [[usize; 2]] {
        match self.corners {
            4 => &[[0, 1], [1, 2], [2, 0], [3, 0], [3, 2], [3, 1]],
            5 => &[[0, 1], [0, 3], [0, 4], [1, 2], [1, 4], [2, 3], [2, 4], [3, 4]],
            6 => &[[0, 1], [0, 2], [0, 3], [1, 2], [1, 4], [2, 5], [3, 4], [3, 5], [4, 5]],
            _ => &[
                [0, 1],
                [0, 3],
                [0, 4],
                [1, 2],
                [1, 5],
                [2, 3],
                [2, 6],
                [3, 7],
                [4, 5],
                [4, 7],
                [5, 6],
                [6, 7],
            ],
        }
    }

    /// The places among its nodes of those of a `face`, as a cell of that shape lists them.
    pub fn face_nodes(self, face: &[usize]) -> Vec<usize> {
        let on_edge = self.order - 1;
        let mut first_inner = self.corners + on_edge * self.listed_edges().len();
        let is_complete = self.nodes > first_inner;
        let inner = |face: &[usize]| match face.len() {
            _ if !is_complete => 0,
            3 => on_edge * on_edge.saturating_sub(1) / 2,
            _ => on_edge * on_edge,
        };
        let is_other = |listed: &&&[usize]| !face.iter().all(|corner| listed.contains(corner));
        let before = self.listed_faces().iter().take_while(is_other).count();
        first_inner += self.listed_faces()[..before].iter().map(|face| inner(face)).sum::<usize>();
        let face = self.listed_faces()[before];
        let mut nodes = face.to_vec();
        for (&from, &to) in face.iter().zip(face.iter().cycle().skip(1)) {
            for (edge, &ends) in self.listed_edges().iter().enumerate() {
                let own = self.corners + edge * on_edge..self.corners + (edge + 1) * on_edge;
                if ends == [from, to] {
                    nodes.extend(own);
                } else if ends == [to, from] {
                    nodes.extend(own.rev());
                }
            }
        }
        nodes.extend(first_inner..first_inner + inner(face));
        nodes
    }
}
