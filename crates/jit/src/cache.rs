//! The translations that are in force: where each is entered, and which words it rests on.

use std::collections::HashMap;

use pdp36_core::{Address, MEMORY_WORDS};

use crate::backend::Code;
use crate::frame::{Frame, MARK_CODE};
use crate::profile::Profile;
use crate::region::Region;

/// A zero for each address. The system gives such memory lazily, so only pages in use cost anything.
pub fn table_by_address<T: Copy + Default>() -> Box<[T; MEMORY_WORDS]> {
    let table = vec![T::default(); MEMORY_WORDS].try_into();
    table.unwrap_or_else(|_| unreachable!("the vector has the array's length"))
}

/// A way into translated code.
#[derive(Clone, Copy)]
pub struct Entry {
    pub code: Code,
    /// Which of the region's entries it is.
    pub index: u16,
    /// The most instructions that the region runs between checks of its fuel.
    pub length: u16,
    region: RegionId,
}

type RegionId = u32;

pub struct Cache {
    /// For each address, 0 or one more than an index into `entries`.
    entry_numbers: Box<[u32; MEMORY_WORDS]>,
    entries: Vec<Entry>,
    /// Each region's addresses; none once it has been dropped.
    regions: Vec<Vec<Address>>,
    regions_at: HashMap<Address, Vec<RegionId>>,
}

impl Cache {
    pub fn new() -> Self {
        let (entries, regions, regions_at) = Default::default();
        Self { entry_numbers: table_by_address(), entries, regions, regions_at }
    }

    #[inline]
    pub fn entry(&self, address: Address) -> Option<Entry> {
        self.entries.get((self.entry_numbers[address.index()] as usize).wrapping_sub(1)).copied()
    }

    pub fn covers(&self, address: Address) -> bool {
        self.regions_at.contains_key(&address)
    }

    /// Puts a region in force. Its entries take the place of any at the same addresses.
    pub fn insert(
        &mut self,
        region: &Region,
        code: Code,
        frame: &mut Frame,
        profile: &mut Profile,
    ) {
        let id = self.regions.len() as RegionId;
        self.regions.push(region.nodes.keys().copied().collect());
        for (&address, node) in &region.nodes {
            self.regions_at.entry(address).or_default().push(id);
            if !node.is_checked {
                frame.marks[address.index()] = MARK_CODE;
            }
            if self.entry(address).is_none() {
                profile.cool(address);
            }
        }
        for (index, &address) in (0..).zip(&region.entries) {
            self.entries.push(Entry { code, index, length: region.nodes.len() as u16, region: id });
            self.entry_numbers[address.index()] = self.entries.len() as u32;
            profile.hold_hot(address);
        }
    }

    /// Drops every region that includes `address`.
    pub fn drop_regions_at(&mut self, address: Address, frame: &mut Frame, profile: &mut Profile) {
        for id in self.regions_at.get(&address).cloned().unwrap_or_default() {
            self.drop_region(id, frame, profile);
        }
    }

    pub fn clear(&mut self, frame: &mut Frame, profile: &mut Profile) {
        (0..self.regions.len()).for_each(|id| self.drop_region(id as RegionId, frame, profile));
        self.regions.clear();
        self.entries.clear();
    }

    fn drop_region(&mut self, id: RegionId, frame: &mut Frame, profile: &mut Profile) {
        for address in std::mem::take(&mut self.regions[id as usize]) {
            if self.entry(address).is_some_and(|entry| entry.region == id) {
                self.entry_numbers[address.index()] = 0;
                profile.cool(address);
            }
            let others = self.regions_at.entry(address).or_default();
            others.retain(|&other| other != id);
            if others.is_empty() {
                self.regions_at.remove(&address);
                frame.marks[address.index()] &= !MARK_CODE;
            }
        }
    }
}
