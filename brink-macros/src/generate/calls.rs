//! Functions at run time. Checksums and hashes stream over their data; the others need memory.

use super::generator::Generator;
use super::in_place::offset_in_image;
use super::parts::{Part, single_slice};
use super::pieces::found_or;
use super::sites::Message;
use crate::code::{code, near, number, option, variant_name};
use crate::host::Support;
use crate::names::{Name, Stage, word};
use brink_compiler::builtin::{Builtin, CrcParams, Yield};
use brink_compiler::plan::{Arg, Call, Callee, NodeId, Piece, PieceId};
use brink_syntax::diagnostic::{Class, Diagnostic};
use brink_syntax::source::Span;
use proc_macro2::{Ident, TokenStream};
use quote::quote_spanned;

impl Generator<'_> {
    /// The value of `call`, which is the node `id`. If it gives bytes, they are bound ahead of it.
    pub(super) fn call(&mut self, id: NodeId, call: &Call, later: &[NodeId]) -> TokenStream {
        let (cx, owner, bytes) = (self.cx, Name::Owner(id), self.cx.result(id));
        let integer = |value| cx.guarded(call.guard, value, code!(0));
        let owned = |value| code!(#owner = #value; &#owner);
        let result = match &call.callee {
            Callee::Read { big_endian } => {
                return integer(
                    self.feed(call, code!(__brink::Feed(__brink::ReadInteger::new(#big_endian)))),
                );
            }
            Callee::Utf16 { .. } => {
                self.check_text(call);
                return integer(
                    self.feed(call, code!(__brink::Feed(__brink::text::Utf16Len::new()))),
                );
            }
            Callee::Equal => return integer(self.equal(call)),
            Callee::Builtin(builtin) => {
                let start = self.start(call, builtin);
                match (self.feed(call, start), builtin.yields()) {
                    (value, Yield::Integer { .. }) => return integer(value),
                    (value, _) => owned(value),
                }
            }
            Callee::Reorder => unreachable!("the solver makes a piece of it"),
            Callee::Sign(signer) => self.signature(id, call, *signer, later),
            Callee::File => owned(self.read_file(call)),
            Callee::Extension { name, name_span } => owned(self.extension(call, name, *name_span)),
        };
        let result = cx.guarded(call.guard, result, code!(&[]));
        self.define_as(bytes, |_| code!(let #owner; let #bytes: &[u8] = { #result };));
        code!(#bytes.len() as u64)
    }

    /// A sink that works out `builtin` of what it is sent.
    fn start(&mut self, call: &Call, builtin: &Builtin) -> TokenStream {
        let (ty, argument) = match builtin {
            _ if builtin.yields() == Yield::Variable => {
                let what = format!("`std::{}` of run-time data", builtin.name());
                self.features.require(Support::Compress, call.span, &what);
                let variant = type_name(builtin);
                return code!(__brink::Compressor::new(__brink::Builtin::#variant));
            }
            Builtin::Guid => return code!(__brink::Feed(__brink::text::Guid::new())),
            Builtin::Crc(params) if params.is_crc32() => (type_name(&Builtin::Crc32), code!()),
            Builtin::Crc(params) => (type_name(builtin), self.crc_table(params)),
            Builtin::EspChecksum => {
                let offset = call.args.iter().find_map(|(_, arg)| match *arg {
                    Arg::Int { value, .. } => Some(value),
                    Arg::Text(_) | Arg::Data(_) => None,
                });
                (type_name(builtin), self.cx.int(offset.unwrap_or_default()))
            }
            _ => (type_name(builtin), code!()),
        };
        code!(__brink::Feed(__brink::digest::#ty::new(#argument)))
    }

    /// A reference to a `static` table with the narrowest entries that hold this CRC.
    fn crc_table(&mut self, params: &CrcParams) -> TokenStream {
        let (values, algorithm) = crc_algorithm(params);
        let entry = word(&format!("u{}", params.width().next_power_of_two().max(8)));
        let (name, ty) = (Name::CrcTable(values), code!(__brink::digest::crc::Crc::<#entry>));
        self.define_as(name, |_| code!(static #name: #ty = #ty::new(#algorithm);));
        code!(&#name)
    }

    /// Sends the data to the sink `start`, and gives its result.
    fn feed(&mut self, call: &Call, start: TokenStream) -> TokenStream {
        let writes = TokenStream::from_iter(pieces(call).map(|piece| self.send_data(piece)));
        let site = self.call_site(call, &format!("`{}` failed: ", self.cx.origin.quote(call.span)));
        code!({ let mut __feed = #start; let __sink = &mut __feed; #writes __feed.finish(#site)? })
    }

    /// Sends the data of a function, which `parse` reads where it lies.
    pub(super) fn send_data(&mut self, piece: PieceId) -> TokenStream {
        let parts = self.parts(piece);
        let writes = self.send_parts(&parts);
        if !self.cx.can_be_parsed() || self.cx.is_unmapped || matches!(parts[..], [Part::Bytes(_)])
        {
            return writes;
        }
        match offset_in_image(self.cx, &self.scope, piece) {
            Some(offset) => found_or(&offset, &self.cx.length(piece), writes),
            None => writes,
        }
    }

    /// Refuses text whose constant parts are not UTF-8. An input is.
    pub(super) fn check_text(&mut self, call: &Call) {
        let (plan, mut open) = (self.cx.plan, Vec::from_iter(pieces(call)));
        while let Some(piece) = open.pop() {
            match &plan[piece] {
                Piece::Literal(range) if str::from_utf8(&plan.literals[range.clone()]).is_err() => {
                    self.features.refuse(Diagnostic::new(
                        Class::Value,
                        call.span,
                        "this text is not UTF-8",
                    ));
                }
                other => other.operands(&mut Vec::new(), &mut open),
            }
        }
    }

    fn equal(&mut self, call: &Call) -> TokenStream {
        // Text that stays in the image is compared as it streams by.
        if self.cx.is_unmapped
            && let [left, right] = Vec::from_iter(pieces(call).map(|it| self.parts(it))).as_slice()
            && let Some((text, other)) = [(left, right), (right, left)]
                .into_iter()
                .find_map(|(one, other)| Some((single_slice(one)?, other)))
        {
            let writes = self.send_parts(other);
            return code!(match &mut __brink::Equal::new(#text) { __sink => { #writes __sink.finish() } });
        }
        let sides = pieces(call).map(|piece| {
            let slices: Option<Vec<_>> = self.parts(piece).iter().map(Part::as_slice).collect();
            let slices = slices.unwrap_or_else(|| vec![self.gathered(call, piece)]);
            code!(&[#(#slices),*])
        });
        code!(__brink::equal(#(#sides),*))
    }

    fn read_file(&mut self, call: &Call) -> TokenStream {
        self.features.require(Support::Std, call.span, "reading a file that an input names");
        let (site, path) =
            (self.call_site(call, ""), pieces(call).map(|piece| self.gathered(call, piece)));
        code!(__brink::read_file(#(#path)*, #site)?)
    }

    fn extension(&mut self, call: &Call, name: &str, name_span: Span) -> TokenStream {
        let cx = self.cx;
        self.features.require(Support::Alloc, call.span, &format!("the extension `{name}`"));
        let (path, at) = (cx.origin.path(name, name_span), near(cx.origin.start(name_span)));
        let callee = quote_spanned!(at=> __brink::as_extension(&#path));
        let site = self.call_site(call, &format!("`{name}` failed: "));
        let args = call.args.iter().map(|(name, arg)| {
            let (variant, value, cast) = match *arg {
                Arg::Int { value, signed: true } => (code!(Signed), cx.int(value), code!(as i64)),
                Arg::Int { value, signed: false } => (code!(Unsigned), cx.int(value), code!()),
                Arg::Text(piece) => (code!(Text), self.gathered(call, piece), code!()),
                Arg::Data(piece) => (code!(Data), self.gathered(call, piece), code!()),
            };
            let name = option(name.as_ref());
            code!((#name, __brink::Arg::#variant(#value #cast)))
        });
        code!(__brink::call_extension(#callee, &[#(#args),*], #site)?)
    }

    /// A piece as an expression of type `&[u8]`, which copies it unless it lies in one stretch.
    fn gathered(&mut self, call: &Call, piece: PieceId) -> TokenStream {
        let parts = self.parts(piece);
        single_slice(&parts).unwrap_or_else(|| {
            self.features.require(
                Support::Alloc,
                call.span,
                "an argument that has to be put together",
            );
            let (writes, len) = (self.send_parts(&parts), self.cx.length(piece));
            code!(&{
                let mut __copy = __brink::IntoVec::new();
                let __sink = &mut __copy;
                __brink::Target::open(__sink, #len)?;
                #writes
                __copy.into_vec()
            })
        })
    }

    pub(super) fn call_site(&self, call: &Call, lead: &str) -> TokenStream {
        Message::new(self.cx, call.span, Stage::Run).text(lead).site()
    }
}

/// The strings and the data among the arguments.
pub fn pieces(call: &Call) -> impl Iterator<Item = PieceId> {
    call.args.iter().filter_map(|(_, arg)| arg.piece())
}

/// The parameters as numbers, and as an expression of type `&'static crc::Algorithm`.
pub fn crc_algorithm(params: &CrcParams) -> ([u64; 6], TokenStream) {
    let (width, refin, refout) = (params.width(), params.refin(), params.refout());
    let words @ [poly, init, xorout] = [params.poly(), params.init(), params.xorout()];
    let values = [width.into(), poly, init, refin.into(), refout.into(), xorout];
    let [poly, init, xorout] = words.map(number);
    let algorithm = code!(&__brink::digest::crc::Algorithm {
        width: #width, poly: #poly, init: #init, refin: #refin, refout: #refout, xorout: #xorout,
        check: 0, residue: 0
    });
    (values, algorithm)
}

/// A checksum or a hash is named as its type in `digest`.
fn type_name(builtin: &Builtin) -> Ident {
    variant_name! { builtin, Builtin:
        Crc Crc32 Crc32c Crc32Stm32 Adler32 Xor Sum8 Sum16 Sum32 EspChecksum InetChecksum Guid
        Md5 Sha1 Sha256 Sha384 Sha512 Deflate Zlib Gzip Lz4
    }
}
