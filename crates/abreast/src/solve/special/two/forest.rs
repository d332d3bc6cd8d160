//! A forest of caterpillars that grows edge by edge.
//!
//! A forest is one of caterpillars exactly when no job has three neighbours that each have another neighbour.

#[derive(Clone, Copy, Default)]
struct ForestNode {
    degree: u32,
    /// The neighbours that have another neighbour.
    inner: u32,
    /// The exclusive or of all neighbours, which is the neighbour of a leaf.
    neighbours: u32,
    /// A step towards the representative of its tree.
    parent: u32,
}

#[derive(Clone)]
pub(super) struct Forest {
    nodes: Vec<ForestNode>,
    pub edges: Vec<(u32, u32)>,
}

impl Forest {
    pub(super) fn new(count: usize) -> Self {
        let nodes = (0..count as u32).map(|parent| ForestNode { parent, ..ForestNode::default() }).collect();
        Self { nodes, edges: Vec::new() }
    }

    fn tree_of(&mut self, mut job: u32) -> u32 {
        while self.nodes[job as usize].parent != job {
            let above = self.nodes[self.nodes[job as usize].parent as usize].parent;
            self.nodes[job as usize].parent = above;
            job = above;
        }
        job
    }

    /// Whether it stays a forest of caterpillars with this edge.
    pub(super) fn admits(&mut self, a: u32, b: u32) -> bool {
        let has_room = |job: u32| self.nodes[job as usize].inner < 2;
        let may_grow = |job: u32, other: u32| match self.nodes[job as usize] {
            ForestNode { degree: 0, .. } => true,
            ForestNode { degree: 1, neighbours, .. } => has_room(other) && has_room(neighbours),
            _ => has_room(other),
        };
        may_grow(a, b) && may_grow(b, a) && self.tree_of(a) != self.tree_of(b)
    }

    /// Adds the edge if it is admitted, and says whether it was.
    pub(super) fn add(&mut self, a: u32, b: u32) -> bool {
        if !self.admits(a, b) {
            return false;
        }
        for (job, other) in [(a, b), (b, a)] {
            let ForestNode { degree, neighbours, .. } = self.nodes[job as usize];
            self.nodes[other as usize].inner += u32::from(degree > 0);
            if degree == 1 {
                self.nodes[neighbours as usize].inner += 1;
            }
            self.nodes[job as usize].degree += 1;
            self.nodes[job as usize].neighbours ^= other;
        }
        let (first, second) = (self.tree_of(a), self.tree_of(b));
        self.nodes[first.max(second) as usize].parent = first.min(second);
        self.edges.push((a, b));
        true
    }
}
