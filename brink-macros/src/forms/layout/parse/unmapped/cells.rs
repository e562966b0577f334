//! Puts what a recipe finds into cells: the variables, and the fields of rows, that the plan reads.

use crate::code::{code, number};
use crate::forms::layout::blame::field;
use crate::forms::layout::parse::prune::loop_in;
use crate::forms::layout::parse::steps::{Steps, carry, guarded, val, var};
use crate::forms::layout::parse::values::{Values, typed};
use crate::generate::sites::Message;
use crate::generate::{Context, Holding};
use crate::names::{Name, Stage};
use brink_compiler::plan::input::{Access, SlotId, Type, View};
use brink_invert::{Body, Need, Needed, Rounds, Source, Step};
use proc_macro2::{Literal, TokenStream};

/// The statements that follow `body`, with the checks of `parse` on each round of its loops.
pub fn steps(cx: &Context, steps: &[Step]) -> TokenStream {
    Steps::new(cx, Some(&|body: &Body| Values::checking(cx, body).faults())).all(steps)
}

/// The statements that define the cells in a row of `list`, or else those that are in no list.
pub fn define(cx: &Context, body: &Body, list: Option<SlotId>) -> TokenStream {
    let cells = Cells(Values::checking(cx, body));
    let definitions = cx.cells_of(list).map(|slot| {
        let (name, value) = (Name::Cell(slot), cells.value(slot));
        code!(let #name = #value;)
    });
    let slots = &cx.plan.slots;
    let programs =
        slots.ids().filter(|&it| slots[it].list == list && cx.holding(it) == Holding::Parts);
    definitions.chain(programs.filter_map(|slot| check_program(cx, slot))).collect()
}

/// The cell of the first view of the `loadable` in `slot` that `is_wanted` picks.
pub fn view_of(cx: &Context, slot: SlotId, is_wanted: fn(View) -> bool) -> Option<SlotId> {
    let mut views = cx.plan.slots[slot].children.iter().copied();
    views.find(|&it| matches!(cx.plan.slots[it].access, Access::View(view) if is_wanted(view)))
}

pub fn is_bytes(view: View) -> bool {
    matches!(view, View::Bytes { .. })
}

fn check_program(cx: &Context, slot: SlotId) -> Option<TokenStream> {
    let addr = Name::Cell(view_of(cx, slot, |it| it == View::Address)?);
    let (bytes, plan) = (Name::Cell(view_of(cx, slot, is_bytes)?), cx.plan);
    let (span, path) = (
        plan.inputs[plan.slots.input_of(slot)?].name_span,
        plan.slots.path(slot, &plan.inputs, &[]),
    );
    let message =
        Message::new(cx, span, Stage::Run).text(&format!("input `{path}` passes the last address"));
    let failure = message.fail();
    Some(code!(if #addr.checked_add(#bytes.1).is_none() { #failure }))
}

struct Cells<'a>(Values<'a>);

impl Cells<'_> {
    fn value(&self, slot: SlotId) -> TokenStream {
        let (values, own) = (&self.0, &self.0.cx.plan.slots[slot]);
        let (value, blank) = match values.cx.holding(slot) {
            Holding::Rows => return self.rows(slot),
            Holding::Number => (self.number(slot), code!(0u64)),
            Holding::Array(len) => {
                let (bytes, len) = (values.bytes(slot), number(len));
                (code!(image.to_array::<#len>(#bytes)), code!([0u8; #len]))
            }
            Holding::Text(room) => {
                let room = number(room);
                let blank =
                    code!(<__brink::storage::Text<#room> as ::core::default::Default>::default());
                (self.text(slot, &room, blank.clone()), blank)
            }
            _ if own.ty == Type::Str => (values.text(slot), code!(__brink::Stored(0, 0))),
            _ => (values.bytes(self.found_view(slot)), code!(__brink::Stored(0, 0))),
        };
        self.if_there(slot, value, blank)
    }

    /// All views of the bytes of one segment are the same.
    fn found_view(&self, slot: SlotId) -> SlotId {
        let slots = &self.0.cx.plan.slots;
        let is_view = |it: SlotId| matches!(slots[it].access, Access::View(view) if is_bytes(view));
        let mut found = self.0.body.found.iter().map(|found| found.slot);
        found
            .find(|&it| is_view(slot) && is_view(it) && slots[it].parent == slots[slot].parent)
            .unwrap_or(slot)
    }

    /// `value` if every variant around the slot is the one that is taken, and else `blank`.
    fn if_there(&self, slot: SlotId, value: TokenStream, blank: TokenStream) -> TokenStream {
        let slots = &self.0.cx.plan.slots;
        let row = slots.outwards(slot).take_while(|&it| slots[it].list == slots[slot].list);
        let tests = Vec::from_iter(row.filter_map(|it| {
            let (Access::Member { variant, .. }, Some(parent)) =
                (slots[it].access, slots[it].parent)
            else {
                return None;
            };
            let (tag, variant) = (Name::Cell(parent), variant as u64);
            slots[parent].ty.variant_count().map(|_| code!(#tag == #variant))
        }));
        if tests.is_empty() { value } else { code!(if #(#tests)&&* { #value } else { #blank }) }
    }

    /// The number that the slot would have in the struct of `parse`.
    fn number(&self, slot: SlotId) -> TokenStream {
        let (values, bits) = (&self.0, self.0.number(slot));
        match &values.cx.plan.slots[slot].ty {
            Type::Declared(declared) => values.tag(slot, declared),
            Type::Option(_) => code!((#bits != 0) as u64),
            Type::Float(32) => code!(__brink::bits(#bits) as u32 as u64),
            Type::Float(_) => bits,
            ty => {
                let value = typed(ty, bits);
                code!((#value) as u64)
            }
        }
    }

    fn text(&self, slot: SlotId, room: &Literal, blank: TokenStream) -> TokenStream {
        self.0.first(slot, blank, |found| match found.source {
            Source::Data { offset, len, .. } => {
                let (offset, len, field) =
                    (val(offset), val(len), field(self.0.cx, found.mark.unwrap_or(0)));
                Some(code!(image.copy_text::<#room>(__brink::Stored(#offset, #len), #field)?))
            }
            Source::Text(ref text) => {
                let text = String::from_utf8_lossy(text);
                Some(code!(__brink::known(__brink::storage::Text::<#room>::new(#text))))
            }
            _ => None,
        })
    }

    /// An expression of type `Rows`, whose closure runs a round of the recipe with all its checks.
    fn rows(&self, list: SlotId) -> TokenStream {
        let (cx, body) = (self.0.cx, self.0.body);
        let source = body.found.iter().find_map(|found| match found.source {
            Source::List(index) if found.slot == list => Some((found.guard, loop_in(body, index))),
            _ => None,
        });
        let (count, start, round) = match source {
            Some((guard, rounds)) => {
                let index = var(rounds.index);
                let state = rounds.carried.iter().map(|it| var(it.0));
                let (head, own) = (steps(cx, &rounds.head), steps(cx, &rounds.body.steps));
                let (cells, place, carry) =
                    (define(cx, &rounds.body, Some(list)), place(rounds), carry(rounds));
                (
                    self.if_there(list, guarded(guard, code!(#index), code!(0)), code!(0)),
                    code!(let mut #index = 0u64; #(let mut #state = 0u64;)*),
                    code!(#head #own #cells #place #carry #index += 1;),
                )
            }
            None => (code!(0), code!(), define(cx, &Body::default(), Some(list))),
        };
        let cells = Vec::from_iter(cx.cells_of(Some(list)).map(Name::Cell));
        code!(__brink::Rows::new(image, #count, {
            #start
            move |__seen: &mut __brink::Fingerprint| {
                #round
                #(__brink::Cell::note(&#cells, __seen);)*
                __brink::Ok((#(#cells,)*))
            }
        })?)
    }
}

/// The statement that notes where a round lies.
fn place(rounds: &Rounds) -> Option<TokenStream> {
    rounds.body.steps.iter().find_map(|step| match *step {
        Step::Need(Need { offset, len, what: Needed::Round, .. }) => {
            let (offset, len) = (val(offset), val(len));
            Some(code!(__seen.round(__brink::Stored(#offset, #len));))
        }
        _ => None,
    })
}
