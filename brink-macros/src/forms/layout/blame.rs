//! Names the field in which `parse` found a wrong byte.

use crate::code::{code, option};
use crate::generate::sites::error_kind;
use crate::generate::{Context, Generator, OnFault};
use brink_compiler::plan::{Encoding, Int, Mark, MarkKind, Role};
use brink_runtime::ErrorKind;
use proc_macro2::{Literal, TokenStream};
use std::ops::Range;

/// The statement that returns an error if the target `__out` has found a difference. It passes over
/// the marks for which `agreeing` holds.
pub fn generate(generator: &mut Generator, agreeing: &[bool]) -> TokenStream {
    let marks = generator.cx.image_marks();
    // The last field that holds the byte is blamed, and a patch lies on top.
    let searches = [false, true].map(|patches| Search { patches, agreeing });
    generator.scope.open();
    let searches = generator.with_faults(OnFault::Zero, |generator| {
        searches.map(|search| {
            let ints = search.ints(marks, 0..marks.len());
            generator.define_outside_loops(&ints);
            (!ints.is_empty()).then(|| search.among(generator, 0..marks.len()))
        })
    });
    let places = generator.scope.close();
    code! {
        if let __brink::Some((__difference, __image)) = __brink::Target::difference(__out) {
            #places
            #(#searches)*
            return __brink::Err(__difference.error_in(__image));
        }
    }
}

/// A walk through the patches, or through all other fields.
#[derive(Clone, Copy)]
struct Search<'a> {
    patches: bool,
    agreeing: &'a [bool],
}

impl Search<'_> {
    fn wants(self, mark: &Mark) -> bool {
        mark.kind.piece().is_some()
            && mark.size.known() != Some(0)
            && matches!(mark.kind, MarkKind::Patch(_)) == self.patches
    }

    fn passes_over(self, index: usize) -> bool {
        self.agreeing.get(index) == Some(&true)
    }

    /// All that the walk through `range` reads.
    fn ints(self, marks: &[Mark], mut range: Range<usize>) -> Vec<Int> {
        let (mut ints, mut wants_any) = (Vec::new(), false);
        while let Some(index) = range.next() {
            let mark = &marks[index];
            match mark.kind {
                _ if self.passes_over(index) => range.start = mark.kind.end().unwrap_or(index + 1),
                MarkKind::Arm { condition, .. } => ints.push(condition),
                MarkKind::Loop { index, .. } => ints.push(Int::Node(index)),
                _ if self.wants(mark) => {
                    ints.extend([mark.offset, mark.size]);
                    wants_any = true;
                }
                _ => {}
            }
        }
        if wants_any { ints } else { Vec::new() }
    }

    fn among(self, generator: &mut Generator, mut range: Range<usize>) -> TokenStream {
        let (cx, marks, mut code) = (generator.cx, &generator.cx.plan.marks, TokenStream::new());
        while let Some(index) = range.next() {
            let (mark, inner) =
                (&marks[index], index + 1..marks[index].kind.end().unwrap_or(index + 1));
            range.start = inner.end;
            code.extend(match mark.kind {
                _ if self.passes_over(index) => continue,
                MarkKind::Arm { condition, .. } if !range.is_empty() => {
                    let (taken, others) =
                        (self.among(generator, inner), self.among(generator, range));
                    return cx.guarded(condition, taken, others);
                }
                MarkKind::Loop { index, .. } => match self.ints(marks, inner.clone())[..] {
                    [] => continue,
                    ref ints => generator
                        .each_round(cx.plan.loop_of(index), ints, |it| self.among(it, inner)),
                },
                _ if self.wants(mark) => {
                    let (field, offset, size) =
                        (field(cx, index), cx.int(mark.offset), cx.int(mark.size));
                    code!(__difference.consider(#field, #offset, #size);)
                }
                _ => self.among(generator, inner),
            });
        }
        code
    }
}

/// An expression of type `&'static Field` for the statement of this mark.
pub fn field(cx: &Context, index: usize) -> TokenStream {
    let mark = &cx.plan.marks[index];
    let ((file, line), name) = (cx.origin.file_and_line(mark.span), field_name(cx, index));
    let big_endian = option(match mark.field.map(|field| field.encoding) {
        Some(Encoding::Int { big_endian, .. }) => Some(big_endian),
        _ => None,
    });
    let kind = error_kind(match mark.role() {
        Some(Role::Constant) => ErrorKind::Constant,
        Some(Role::Checksum) => ErrorKind::Checksum,
        Some(Role::Signature) => ErrorKind::Signature,
        _ => ErrorKind::Invalid,
    });
    let name = Literal::byte_string(name.as_bytes());
    code!(const { &__brink::Field::new((&#file, #line), #name, #big_endian, #kind) })
}

/// What a message calls the statement of this mark: its code, led by its label if it has one.
fn field_name(cx: &Context, index: usize) -> String {
    let marks = &cx.plan.marks;
    let (mark, code) = (&marks[index], cx.origin.quote(marks[index].span));
    // The code of a struct's field starts with its name.
    match mark.field.and_then(|field| field.label).filter(|&it| !marks[it].is_struct_field()) {
        Some(label) => format!("`{}: {code}`", marks[label].name),
        None => format!("`{code}`"),
    }
}
