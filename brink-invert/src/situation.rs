//! What a search is told.

/// What a reader knows besides the image.
#[derive(Clone, Copy)]
pub struct Situation<'a> {
    /// Whether the input of this index has its value already. A key is never looked for.
    pub is_given: &'a dyn Fn(usize) -> bool,
    /// Whether the image is known to end where its data does, which can settle one length.
    pub ends_image: bool,
    /// Whether the image's file tells at which addresses it lies.
    pub has_addresses: bool,
    /// Whether an input or a member that the image does not tell may take its default.
    pub takes_defaults: bool,
}
