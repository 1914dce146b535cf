//! The translations that are in force: where each is entered, and which words it rests on.

use std::collections::HashMap;

use pdp36_core::{Address, MEMORY_WORDS};

use crate::backend::{Backend, Refusal};
use crate::emit::Assumptions;
use crate::frame::{Frame, MARK_CODE};
use crate::profile::Profile;
use crate::region::Region;

/// A zero for each address. The system gives such memory lazily, so only pages in use cost anything.
pub fn table_by_address<T: Copy + Default>() -> Box<[T; MEMORY_WORDS]> {
    let table = vec![T::default(); MEMORY_WORDS].try_into();
    table.unwrap_or_else(|_| unreachable!("the vector has the array's length"))
}

/// At this much host code, all of it is freed and translation starts afresh.
const MOST_CODE_BYTES: usize = 32 << 20;

type RegionId = u32;

pub struct Cache {
    pub backend: Backend,
    /// For each address, 0 or one more than the id of the region that is entered there.
    entered: Box<[RegionId; MEMORY_WORDS]>,
    /// Each region's addresses; none once it has been dropped.
    regions: Vec<Vec<Address>>,
    regions_at: HashMap<Address, Vec<RegionId>>,
}

impl Cache {
    pub fn new() -> Result<Self, Refusal> {
        let (regions, regions_at) = Default::default();
        Ok(Self { backend: Backend::new()?, entered: table_by_address(), regions, regions_at })
    }

    /// How many words are in the region that is entered at `address`, if there is one.
    #[inline]
    pub fn entry(&self, address: Address) -> Option<usize> {
        Some(self.regions[self.entered[address.index()].checked_sub(1)? as usize].len())
    }

    /// A program with few hot spots spends long enough in each to repay more work on it.
    pub fn has_few_regions(&self) -> bool {
        self.regions.len() < 10
    }

    pub fn covers(&self, address: Address) -> bool {
        self.regions_at.contains_key(&address)
    }

    /// Every word that has been translated.
    pub fn addresses(&self) -> impl Iterator<Item = Address> {
        self.regions_at.keys().copied()
    }

    /// Puts a region in force. Its entries take the place of any at the same addresses.
    pub fn insert(
        &mut self,
        region: &Region,
        assumptions: Assumptions,
        frame: &mut Frame,
        profile: &mut Profile,
    ) -> Result<(), Refusal> {
        if self.backend.code_bytes() >= MOST_CODE_BYTES {
            self.clear(frame, profile);
            self.backend = Backend::new()?;
        }
        self.backend.link(region, assumptions)?;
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
        for &address in &region.entries {
            self.entered[address.index()] = id + 1;
            profile.hold_hot(address);
        }
        Ok(())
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
    }

    fn drop_region(&mut self, id: RegionId, frame: &mut Frame, profile: &mut Profile) {
        for address in std::mem::take(&mut self.regions[id as usize]) {
            if self.entered[address.index()] == id + 1 {
                self.entered[address.index()] = 0;
                self.backend.unlink(address);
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
