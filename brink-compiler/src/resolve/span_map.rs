//! A table by place in the source.

use brink_syntax::source::Span;

/// The spans that start within this many bytes share a chain.
const STRETCH: u32 = 32;
const NO_ENTRY: u32 = u32::MAX;

/// A number for some spans. Unlike a hash table it keeps neighbours together, since every stage
/// goes through a source in order.
#[derive(Default)]
pub struct SpanMap {
    /// The latest entry of each stretch.
    latest: Vec<u32>,
    entries: Vec<Entry>,
}

struct Entry {
    span: Span,
    value: u32,
    earlier: u32,
}

impl SpanMap {
    pub fn get(&self, span: Span) -> Option<u32> {
        self.find(span).map(|index| self.entries[index].value)
    }

    pub fn insert(&mut self, span: Span, value: u32) {
        if let Some(index) = self.find(span) {
            self.entries[index].value = value;
            return;
        }
        let stretch = (span.start / STRETCH) as usize;
        self.latest.resize(self.latest.len().max(stretch + 1), NO_ENTRY);
        let earlier = std::mem::replace(&mut self.latest[stretch], self.entries.len() as u32);
        self.entries.push(Entry { span, value, earlier });
    }

    fn find(&self, span: Span) -> Option<usize> {
        let mut index = *self.latest.get((span.start / STRETCH) as usize)? as usize;
        while self.entries.get(index)?.span != span {
            index = self.entries[index].earlier as usize;
        }
        Some(index)
    }
}

#[test]
fn spans_that_share_a_start_or_a_stretch_are_told_apart() {
    let (mut map, span) = (SpanMap::default(), |start, end| Span { start, end });
    for (start, end, value) in
        [(100, 103, 1), (100, 108, 2), (105, 108, 3), (0, 1, 4), (100, 103, 5)]
    {
        map.insert(span(start, end), value);
    }
    let found = [(100, 103), (100, 108), (105, 108), (0, 1), (101, 103), (40, 41), (900, 901)];
    assert_eq!(
        found.map(|(start, end)| map.get(span(start, end))),
        [Some(5), Some(2), Some(3), Some(4), None, None, None]
    );
}
