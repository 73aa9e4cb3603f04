//! Finds a set of points among many by its identity.

/// About this many identities share their leading bits, and lie together.
const PER_BUCKET: usize = 4;

/// Identities are sums of hashes, so their own bits spread them evenly.
#[derive(Debug, Default)]
pub(super) struct IdentityTable {
    /// By index.
    identities: Vec<u64>,
    /// For each bucket, where its run of `indices` starts, and a bit for each identity in it. Nearly
    /// every search is for a set that is not there, and ends at those bits.
    buckets: Vec<(u32, u32)>,
    indices: Vec<u32>,
}

impl IdentityTable {
    pub fn new(identities: Vec<u64>) -> Self {
        let (count, indices) = (identities.len() / PER_BUCKET + 1, vec![0; identities.len()]);
        let mut table = Self { identities, buckets: vec![(0, 0); count + 1], indices };
        for index in 0..table.identities.len() {
            let (bucket, bit) = table.place_of(table.identities[index]);
            table.buckets[bucket] = (table.buckets[bucket].0 + 1, table.buckets[bucket].1 | bit);
        }
        let mut end = 0;
        for (count, _) in &mut table.buckets {
            end += *count;
            *count = end;
        }
        // Filling each run from its end leaves the bucket at its start.
        for index in 0..table.identities.len() {
            let (bucket, _) = table.place_of(table.identities[index]);
            table.buckets[bucket].0 -= 1;
            table.indices[table.buckets[bucket].0 as usize] = index as u32;
        }
        table
    }

    #[inline]
    fn place_of(&self, identity: u64) -> (usize, u32) {
        (
            (((identity >> 32) * (self.buckets.len() as u64 - 1)) >> 32) as usize,
            1 << (identity % 32),
        )
    }

    /// Its index in the list that the table was made from.
    #[inline]
    pub fn find(&self, identity: u64) -> Option<u32> {
        let (bucket, bit) = self.place_of(identity);
        let (start, bits) = self.buckets[bucket];
        if bits & bit == 0 {
            return None;
        }
        let run = &self.indices[start as usize..self.buckets[bucket + 1].0 as usize];
        run.iter().copied().find(|&index| self.identities[index as usize] == identity)
    }
}
