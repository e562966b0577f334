//! The code that sends a piece to a sink, or holds it in a constant.

use super::generator::Generator;
use super::parts::{Part, single_slice};
use crate::code::code;
use crate::names::{Name, Stage};
use brink_compiler::plan::input::{Access, View};
use brink_compiler::plan::{Piece, PieceId};
use brink_runtime::reorder::Order;
use proc_macro2::TokenStream;
use quote::ToTokens;

/// `std::swap` and `std::stride` gather about this many bytes on the stack.
const REORDER_BUFFER: usize = 64;

impl Generator<'_> {
    /// The statements that send a piece to `__sink`. What they need is defined ahead of them.
    pub fn send(&mut self, id: PieceId) -> TokenStream {
        let parts = self.parts(id);
        self.send_parts(&parts)
    }

    pub(super) fn send_parts(&mut self, parts: &[Part]) -> TokenStream {
        let send = |part: &Part| match (part, self.stage) {
            (&Part::Other(id), _) => self.send_other(id),
            (&Part::Outlined(id), Stage::Const) => {
                let bytes = self.const_bytes(id);
                self.put(bytes)
            }
            (&Part::Outlined(id), Stage::Run) => {
                let sender = self.sender(id);
                code!(#sender(__sink)?;)
            }
            (Part::Run(run), Stage::Run) if run.has_fields() => {
                let run = part.as_slice();
                code!(__brink::Sink::put_run(__sink, #run);)
            }
            _ => self.put(part.as_slice()),
        };
        parts.iter().map(send).collect()
    }

    fn sink(&self) -> TokenStream {
        if self.stage == Stage::Const { code!(__brink::Filler) } else { code!(__brink::Sink) }
    }

    fn put(&self, bytes: impl ToTokens) -> TokenStream {
        let sink = self.sink();
        code!(#sink::put(__sink, #bytes);)
    }

    /// Sends a piece that is no stretch of memory.
    fn send_other(&mut self, id: PieceId) -> TokenStream {
        let (cx, sink, len) = (self.cx, self.sink(), self.cx.length(id));
        match (&cx.plan[id], self.stage) {
            (&Piece::Repeat { unit, count }, _) => {
                let (parts, count) = (self.parts(unit), cx.int(count));
                if let Some(unit) = single_slice(&parts) {
                    return code!(#sink::repeat(__sink, #unit, #count););
                }
                let writes = self.send_parts(&parts);
                code!({ let mut __left = #count; while __left > 0 { #writes __left -= 1; } })
            }
            (&Piece::Hole { pad, .. }, _) => code!(#sink::hole(__sink, #pad, #len);),
            (Piece::Choice(arms), _) => {
                let conditions = arms[..arms.len() - 1].iter().map(|arm| cx.int(arm.0));
                let mut writes = Vec::from_iter(arms.iter().map(|arm| self.send(arm.1)));
                let last = writes.pop();
                code!(#(if #conditions != 0 { #writes } else)* { #last })
            }
            // There may be any number of rounds that write nothing.
            (Piece::Each(pass, body), stage) => {
                let rounds = self.send_rounds(pass, *body);
                let writes = match stage {
                    Stage::Const => code!(if #len != 0 { #rounds }),
                    Stage::Run => code!(if !#sink::skips(__sink, #len) { #rounds }),
                };
                match self.stretch_of(pass.repeat) {
                    Some(stretch) => found_or(&code!(#stretch.0), &code!(#stretch.1), writes),
                    None => writes,
                }
            }
            (&Piece::Ignored { offset, .. }, Stage::Run) if cx.is_unmapped => {
                let offset = cx.int(offset);
                code!(image.send(__brink::Stored(#offset, #len), __sink);)
            }
            (&Piece::Input(place), _) if cx.is_stored(place) => {
                let stored = cx.data_in(place);
                code!(image.send(#stored, __sink);)
            }
            (&Piece::Ignored { of, offset }, Stage::Run) if cx.can_be_parsed() => {
                let writes = self.send(of);
                found_or(&cx.int(offset), &len, writes)
            }
            (&Piece::Ignored { of, .. }, _) => self.send(of),
            (&Piece::Input(place), _) => {
                let Access::View(View::Bytes { pad, has_holes }) = cx.plan.slots[place.slot].access
                else {
                    unreachable!("any other input is a stretch of memory")
                };
                self.prepare(place);
                let program = cx.program(place);
                code!(#program.send(__sink, #pad, #has_holes);)
            }
            (_, Stage::Const) => self.send_constant_view(id),
            (_, Stage::Run) => self.send_view(id),
        }
    }

    /// Sends what a sink of its own makes of another piece.
    fn send_view(&mut self, id: PieceId) -> TokenStream {
        let (of, sink, finish) = match self.cx.plan[id] {
            Piece::Slice { of, start, len } => {
                let (start, len) = (self.cx.int(start), self.cx.int(len));
                (of, code!(Window::new(__sink, #start, #len)), None)
            }
            Piece::Utf16 { of, big_endian } => (of, code!(ToUtf16::new(__sink, #big_endian)), None),
            Piece::Reordered { of, order } => {
                let (room, order) = (order.buffer_len(REORDER_BUFFER), spell(order));
                (
                    of,
                    code!(Reordered::<_, #room>::new(__sink, #order)),
                    Some(code!(__sink.finish();)),
                )
            }
            _ => unreachable!("it is no view of another piece"),
        };
        let writes = self.send(of);
        code!({ let __sink = &mut __brink::#sink; #writes #finish })
    }

    fn send_constant_view(&mut self, id: PieceId) -> TokenStream {
        match self.cx.plan[id] {
            Piece::Slice { of, start, len } => {
                let (whole, start, len) =
                    (self.const_bytes(of), self.cx.int(start), self.cx.int(len));
                self.put(code!(__brink::part(#whole, #start, #len)))
            }
            Piece::Utf16 { of, big_endian } => {
                let text = self.const_bytes(of);
                code!(__brink::Filler::utf16(__sink, #text, #big_endian);)
            }
            Piece::Reordered { of, order } => {
                let (whole, order, len) =
                    (self.const_bytes(of), spell(order), self.array_length(id));
                self.put(code!(&__brink::reordered::<{ #len }>(#whole, #order)))
            }
            _ => unreachable!("it is no view of another piece"),
        }
    }

    /// A closure that sends an outlined piece.
    fn sender(&mut self, id: PieceId) -> Name {
        let name = Name::Sender(id);
        self.define_as(name, |this| {
            let parts = this.own_parts(id);
            let (writes, len) = (this.send_parts(&parts), this.cx.length(id));
            code! {
                let #name = |__sink: &mut dyn __brink::Sink| {
                    if !__brink::Sink::skips(__sink, #len) { #writes }
                    __brink::Ok::<(), __brink::Error>(())
                };
            }
        })
    }

    /// A piece as a constant expression of type `&[u8]`.
    pub(super) fn const_bytes(&mut self, id: PieceId) -> TokenStream {
        single_slice(&self.parts(id)).unwrap_or_else(|| {
            let array = match self.cx.plan.pieces.scope(id) {
                None => self.const_array(id).into_token_stream(),
                Some(_) => self.filled_array(id),
            };
            code!(&#array)
        })
    }

    /// A constant array that holds a piece which is in no loop.
    pub fn const_array(&mut self, id: PieceId) -> Name {
        let len = self.array_length(id);
        self.bind_costly(Name::Array(id), code!([u8; #len]), |this| this.filled_array(id))
    }

    fn filled_array(&mut self, id: PieceId) -> TokenStream {
        let (len, parts) = (self.array_length(id), self.own_parts(id));
        let writes = self.send_parts(&parts);
        code!({
            let mut __array = [0; #len];
            let __sink = &mut __brink::Filler::new(&mut __array);
            #writes
            __array
        })
    }

    fn array_length(&mut self, id: PieceId) -> TokenStream {
        let (plan, len) = (self.cx.plan, self.cx.length(id));
        if let Some(repeat) = plan.scope(plan.pieces.size(id)) {
            self.features.refuse_varying_array(plan[repeat].span);
        }
        code!(__brink::to_usize(#len))
    }
}

/// Sends the bytes that an image which is being read has at `offset`, and else runs `writes`.
pub(super) fn found_or(
    offset: &TokenStream,
    len: &TokenStream,
    writes: TokenStream,
) -> TokenStream {
    code! {
        match __found {
            __brink::Some(__image) => __brink::Sink::put(__sink, __brink::part(__image, #offset, #len)),
            __brink::None => { #writes }
        }
    }
}

fn spell(order: Order) -> TokenStream {
    match order {
        Order::Swap(len) => code!(__brink::Order::Swap(#len)),
        Order::Stride { step, width } => {
            code!(__brink::Order::Stride { step: #step, width: #width })
        }
    }
}
