//! A counting sort, which groups millions of corners by their vertex several times as fast as comparing them would.

pub struct Buckets {
    /// Where each bucket starts among `items`, and then where the last one ends.
    starts: Vec<u32>,
    items: Vec<u32>,
}

impl Buckets {
    /// `keys` has each item's bucket.
    pub fn new(bucket_count: usize, keys: impl Iterator<Item = u32> + Clone) -> Self {
        let mut starts = vec![0; bucket_count + 2];
        keys.clone().for_each(|key| starts[key as usize + 2] += 1);
        (1..starts.len()).for_each(|bucket| starts[bucket] += starts[bucket - 1]);
        let mut items = vec![0; starts[bucket_count + 1] as usize];
        keys.enumerate().for_each(|(item, key)| {
            let next = &mut starts[key as usize + 1];
            items[*next as usize] = item as u32;
            *next += 1;
        });
        Self { starts, items }
    }

    /// The numbers of its items, rising.
    pub fn get(&self, bucket: usize) -> &[u32] {
        &self.items[self.starts[bucket] as usize..self.starts[bucket + 1] as usize]
    }
}

#[test]
fn each_bucket_has_its_items_in_order() {
    let buckets = Buckets::new(4, [3, 0, 3, 2, 0].into_iter());
    assert_eq!([0, 1, 2, 3].map(|bucket| buckets.get(bucket)), [&[1, 4][..], &[], &[3], &[0, 2]]);
}
