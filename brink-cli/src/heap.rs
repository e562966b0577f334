//! Puts the heap on huge pages for a large source.
//!
//! Page faults take 40% of the time of a table of 20,000 labels. Linux commonly gives huge pages
//! only on request, and glibc has no safe way to ask. Elsewhere, and on failure, nothing changes.

/// Makes room for compiling a source of `len` bytes. Only what gets used takes memory.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
#[allow(unsafe_code, reason = "measured, as the module says")]
pub fn prepare_for_source(len: u64) {
    use nix::libc::{M_MMAP_MAX, M_TRIM_THRESHOLD, MADV_HUGEPAGE, c_int, madvise, mallopt};

    const HUGE_PAGE: usize = 2 << 20;
    const HEAP_PER_SOURCE_BYTE: u64 = 20;
    const MOST_ROOM: u64 = 256 << 20;
    const DEFAULT_MMAP_MAX: c_int = 65536;

    let len = len.saturating_mul(HEAP_PER_SOURCE_BYTE).min(MOST_ROOM) as usize;
    if len < 2 * HUGE_PAGE {
        return;
    }
    // SAFETY: these settings only steer the allocator, and no other thread runs yet.
    let set = |setting, value| unsafe { mallopt(setting, value) };

    // The room must come from the heap, and stay there for later allocations once it is freed.
    let mut room = Vec::<u8>::new();
    set(M_TRIM_THRESHOLD, c_int::MAX);
    set(M_MMAP_MAX, 0);
    let reserved = room.try_reserve_exact(len);
    set(M_MMAP_MAX, DEFAULT_MMAP_MAX);
    if reserved.is_ok() {
        let unaligned = room.as_ptr().addr().wrapping_neg() % HUGE_PAGE;
        let aligned = &mut room.spare_capacity_mut()[unaligned..];
        // SAFETY: the range is ours, and this advice leaves its content as it is.
        unsafe { madvise(aligned.as_mut_ptr().cast(), aligned.len(), MADV_HUGEPAGE) };
    }
}

#[cfg(not(all(target_os = "linux", target_env = "gnu")))]
pub fn prepare_for_source(_: u64) {}
