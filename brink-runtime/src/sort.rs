//! A stable sort that is compiled once.
//!
//! `slice::sort_by_key` compiles its whole algorithm anew for each call, and every user of the
//! macros would wait for that.

use alloc::vec::Vec;

/// As `slice::sort_by_key`.
pub fn by_key<T, K: Ord>(items: &mut [T], key: impl Fn(&T) -> K) {
    let order = order(items.len(), &|a, b| key(&items[a]).cmp(&key(&items[b])));
    arrange(order, &mut |a, b| items.swap(a, b));
}

/// As `slice::sort`.
pub fn ascending<T: Ord>(items: &mut [T]) {
    let order = order(items.len(), &|a, b| items[a].cmp(&items[b]));
    arrange(order, &mut |a, b| items.swap(a, b));
}

/// For each place, the index of the item that belongs there. It is empty if all are in place.
fn order(len: usize, compare: &dyn Fn(usize, usize) -> core::cmp::Ordering) -> Vec<usize> {
    if (1..len).all(|at| compare(at - 1, at).is_le()) {
        return Vec::new();
    }
    let mut order = Vec::from_iter(0..len);
    order.sort_by(|&a, &b| compare(a, b));
    order
}

/// Goes round each cycle of `order`.
fn arrange(mut order: Vec<usize>, swap: &mut dyn FnMut(usize, usize)) {
    for start in 0..order.len() {
        let mut at = start;
        while order[at] != start {
            let from = core::mem::replace(&mut order[at], at);
            swap(at, from);
            at = from;
        }
        order[at] = at;
    }
}

#[test]
fn it_agrees_with_the_standard_sort_on_every_short_list() {
    for len in 0..=6 {
        for digits in 0..5u32.pow(len) {
            // The second half of each pair shows whether equal keys keep their order.
            let given = Vec::from_iter((0..len).map(|at| (digits / 5u32.pow(at) % 5, len - at)));
            let [mut ours, mut standard] = [given.clone(), given];
            by_key(&mut ours, |pair| pair.0);
            standard.sort_by_key(|pair| pair.0);
            assert_eq!(ours, standard);
            ascending(&mut ours);
            standard.sort();
            assert_eq!(ours, standard);
        }
    }
}
