//! Union-find.

#[derive(Debug, Clone)]
pub(crate) struct DisjointSets {
    parent: Vec<u32>,
    rank: Vec<u8>,
}

impl DisjointSets {
    pub fn new(count: usize) -> Self {
        Self { parent: (0..count as u32).collect(), rank: vec![0; count] }
    }

    /// `roots` has for each item the one that stands for its set, which is its own root.
    pub fn with_roots(roots: Vec<u32>) -> Self {
        Self { rank: vec![0; roots.len()], parent: roots }
    }

    pub fn find(&mut self, mut item: usize) -> usize {
        while self.parent[item] as usize != item {
            self.parent[item] = self.parent[self.parent[item] as usize];
            item = self.parent[item] as usize;
        }
        item
    }

    /// Returns whether the two were apart.
    pub fn join(&mut self, a: usize, b: usize) -> bool {
        let (a, b) = (self.find(a), self.find(b));
        if a == b {
            return false;
        }
        let (low, high) = if self.rank[a] < self.rank[b] { (a, b) } else { (b, a) };
        self.parent[low] = high as u32;
        self.rank[high] += u8::from(self.rank[low] == self.rank[high]);
        true
    }
}
