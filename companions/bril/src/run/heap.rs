//! The memory extension's regions.
//!
//! A pointer's tag holds its type (8 bits), a generation (24) and the index of its region (32). An
//! index is used again under the next generation, so a pointer to freed memory never matches.

use super::machine::Fault;
use super::op::Address;
use super::value::{VALUE_SIZE, Value};
use crate::rules::counted;
use crate::types::Type;

const ONE_GENERATION: u64 = 1 << 8;
const GENERATIONS: u64 = 0xFFFF_FF00;
const INDEX_SHIFT: u32 = 32;
/// What a region counts against the memory limit, beside its elements.
const REGION_SIZE: u64 = 64;

#[derive(Default)]
pub struct Heap {
    regions: Vec<Region>,
    /// The tags, without a type, under which freed regions can be used again.
    vacant: Vec<u64>,
}

#[derive(Default)]
struct Region {
    /// The tag of pointers into it.
    tag: u64,
    /// Empty exactly when it is freed.
    elements: Box<[Value]>,
    allocated_at: Address,
}

impl Heap {
    pub fn allocate(
        &mut self,
        ty: Type,
        count: i64,
        allocated_at: Address,
        free_memory: &mut u64,
    ) -> Result<Value, Fault> {
        let count =
            u64::try_from(count).ok().filter(|&count| count > 0).ok_or(Fault::Count(count))?;
        *free_memory = free_memory.checked_sub(size(count)).ok_or(Fault::Memory)?;
        let count = usize::try_from(count).map_err(|_| Fault::HostMemory)?;
        let mut elements = Vec::new();
        elements.try_reserve_exact(count).map_err(|_| Fault::HostMemory)?;
        elements.resize(count, Value::default());

        let place = match self.vacant.pop() {
            Some(place) => place,
            None => self.add_region().ok_or(Fault::HostMemory)?,
        };
        let pointer = Value { bits: 0, tag: place | u64::from(ty.code()) };
        self.regions[index(pointer)] =
            Region { tag: pointer.tag, elements: elements.into(), allocated_at };
        Ok(pointer)
    }

    fn add_region(&mut self) -> Option<u64> {
        let index = u32::try_from(self.regions.len()).ok()?;
        self.regions.try_reserve(1).ok()?;
        self.regions.push(Region::default());
        Some(u64::from(index) << INDEX_SHIFT)
    }

    pub fn free(&mut self, pointer: Value, free_memory: &mut u64) -> Option<()> {
        self.region(pointer).filter(|_| pointer.bits == 0)?;
        let elements = std::mem::take(&mut self.regions[index(pointer)].elements);
        *free_memory += size(elements.len() as u64);
        if pointer.tag & GENERATIONS != GENERATIONS {
            self.vacant.push(pointer.tag - u64::from(pointer.type_code()) + ONE_GENERATION);
        }
        Some(())
    }

    #[inline(always)]
    pub fn load(&mut self, pointer: Value) -> Option<Value> {
        self.element(pointer).copied().filter(|element| element.tag != 0)
    }

    #[inline(always)]
    pub fn store(&mut self, pointer: Value, value: Value) -> Option<()> {
        if pointer.ty()?.pointee()?.code() != value.type_code() {
            return None;
        }
        *self.element(pointer)? = value;
        Some(())
    }

    #[inline(always)]
    fn element(&mut self, pointer: Value) -> Option<&mut Value> {
        let region = self.regions.get_mut(index(pointer)).filter(|it| it.tag == pointer.tag)?;
        region.elements.get_mut(usize::try_from(pointer.bits).ok()?)
    }

    fn region(&self, pointer: Value) -> Option<&Region> {
        let region = self.regions.get(index(pointer))?;
        (region.tag == pointer.tag && !region.elements.is_empty()).then_some(region)
    }

    /// The `alloc` of each region that is not freed.
    pub fn unfreed(&self) -> impl Iterator<Item = Address> {
        self.regions.iter().filter(|it| !it.elements.is_empty()).map(|it| it.allocated_at)
    }

    /// What is wrong with where `pointer` points, after a `free` or an access has failed.
    pub fn problem(&self, pointer: Value, is_free: bool) -> String {
        let Some(region) = self.region(pointer) else { return "memory that was freed".to_owned() };
        let (offset, len) = (pointer.bits.cast_signed(), region.elements.len());
        if is_free {
            format!("element {offset}, not at the start of its allocation")
        } else if pointer.bits >= len as u64 {
            format!("element {offset}, outside its allocation of {}", counted(len, "element"))
        } else {
            format!("element {offset}, which was never written")
        }
    }
}

/// The index of the region that `pointer` points into.
pub fn index(pointer: Value) -> usize {
    (pointer.tag >> INDEX_SHIFT) as usize
}

fn size(elements: u64) -> u64 {
    elements.saturating_mul(VALUE_SIZE).saturating_add(REGION_SIZE)
}
