//! Calls: the language's own functions, those of `std::`, and extensions.

use super::Walker;
use super::scope::Meaning;
use super::value::{Number, Value};
use crate::binary;
use crate::diagnostic::{Class, Diagnostic};
use crate::draft::{self, Node, PieceKind, say};
use crate::function::{Builtin, CrcParams, Yield};
use crate::plan::{self, Arg, Callee, Int, NodeId, PieceId};
use crate::source::Span;
use crate::syntax::ast::{Argument, Call, Counter, Expr, ExprKind, IntType, Name};
use crate::syntax::parser::integer_format;
use brink_runtime::op::Op;

#[rustfmt::skip]
const NAMES: [&str; 23] = [
    "abs", "addr", "img", "file_offset", "sec", "sec_offset", "addr_offset", "sizeof", "to_u64", "to_i64", "obj_lma",
    "obj_vma", "obj_align", "symbol", "entry", "rd8", "rd16", "rd24", "rd32", "rd64", "rdbe16", "rdbe32", "rdbe64",
];
const CRC_PARAMETERS: [&str; 6] = ["width", "poly", "init", "refin", "refout", "xorout"];

pub enum Function {
    Position(Counter),
    SizeOf,
    Convert(IntType),
    ObjProperty(fn(super::record::Obj) -> u64),
    Symbol,
    Entry,
    Read {
        width: u8,
        big_endian: bool,
    },
    Crc,
    Builtin(Builtin),
    /// With the size of its result, if that is fixed.
    Extension(Option<usize>),
}

/// A call's value, and its own width in bytes if it is a checksum.
type Called = (Value, Option<u8>);

impl Walker<'_, '_> {
    pub(super) fn function(&mut self, name: Name) -> Option<Function> {
        let (text, settings) = (self.name(name.symbol), self.session.settings);
        let found = match text {
            "abs" | "addr" => Some(Function::Position(Counter::Address)),
            "img" | "file_offset" => Some(Function::Position(Counter::Image)),
            "sec" | "sec_offset" => Some(Function::Position(Counter::Section)),
            "addr_offset" => Some(Function::Position(Counter::AddressOffset)),
            "sizeof" => Some(Function::SizeOf),
            "to_u64" => Some(Function::Convert(IntType::U64)),
            "to_i64" => Some(Function::Convert(IntType::I64)),
            "obj_lma" => Some(Function::ObjProperty(|obj| obj.lma)),
            "obj_vma" => Some(Function::ObjProperty(|obj| obj.vma)),
            "obj_align" => Some(Function::ObjProperty(|obj| obj.align)),
            "symbol" => Some(Function::Symbol),
            "entry" => Some(Function::Entry),
            "std::crc" => Some(Function::Crc),
            _ => {
                match (text.strip_prefix("rd").and_then(integer_format), text.strip_prefix("std::"))
                {
                    (Some((width, big_endian)), _) => Some(Function::Read { width, big_endian }),
                    (_, Some(name)) => Builtin::named(name).map(Function::Builtin),
                    _ if settings.package_root.is_some() => Some(Function::Extension(None)),
                    _ => settings
                        .extensions
                        .get(text)
                        .map(|extension| Function::Extension(extension.size())),
                }
            }
        };
        if found.is_some() || self.skipped.contains(&name.symbol) {
            return found;
        }
        let error = Diagnostic::new(
            Class::Name,
            name.span,
            format!("there is no function called `{text}`"),
        );
        if Builtin::NAMES.contains(&text) {
            return self.fail(error.help(format!("did you mean `std::{text}`?")));
        }
        let builtins: Vec<_> = Builtin::NAMES.iter().map(|name| format!("std::{name}")).collect();
        let known =
            builtins.iter().chain(settings.extensions.keys()).map(String::as_str).chain(NAMES);
        self.fail(error.suggest(text, known))
    }

    pub(super) fn call(&mut self, call: &Call, span: Span) -> Option<Called> {
        let function = self.function(call.function)?;
        if self.declaring
            && matches!(
                function,
                Function::Position(_) | Function::SizeOf | Function::ObjProperty(_)
            )
        {
            return self.error(
                Class::Type,
                span,
                "this depends on the layout, so it is not a constant",
            );
        }
        let value = match function {
            Function::Position(counter) if call.args.is_empty() => {
                Value::unsigned(self.here(counter, span))
            }
            Function::Position(counter) => {
                let [place] = self.positional(call, span)?;
                Value::unsigned(self.position(place, counter)?)
            }
            Function::SizeOf => {
                let [what] = self.positional(call, span)?;
                Value::unsigned(self.size(what)?)
            }
            Function::Convert(ty) => {
                let [value] = self.positional(call, span)?;
                Value::Number(Number { ty, ..self.number(value)? })
            }
            Function::ObjProperty(property) => {
                let [obj] = self.positional(call, span)?;
                match self.named(obj, "an obj")? {
                    (_, Meaning::Obj(index)) => {
                        Value::unsigned(Int::Known(property(self.obj(index, obj.span)?)))
                    }
                    (name, other) => return self.misnamed(name, &other, "an obj"),
                }
            }
            Function::Symbol => {
                let [path, name] = self.positional(call, span)?;
                let name = self.known_text(name)?;
                Value::constant(
                    self.read_binary(path, |file| binary::symbol(file, &name))?.1,
                    IntType::U64,
                )
            }
            Function::Entry => {
                let [path] = self.positional(call, span)?;
                Value::constant(self.read_binary(path, binary::entry)?.1, IntType::U64)
            }
            Function::Read { width, big_endian } => {
                self.read_integer(call, width, big_endian, span)?
            }
            Function::Crc => return self.crc(call, span),
            Function::Builtin(builtin) => {
                return self.builtin(builtin, call.args.iter().collect(), span);
            }
            Function::Extension(size) => self.extension(call, size, span)?,
        };
        Some((value, None))
    }

    fn positional<'c, const N: usize>(
        &mut self,
        call: &'c Call,
        span: Span,
    ) -> Option<[&'c Expr; N]> {
        let args: Option<&[Argument; N]> = call.args[..].try_into().ok();
        if let Some(args) = args.filter(|args| args.iter().all(|arg| arg.name.is_none())) {
            return Some(args.each_ref().map(|arg| &arg.value));
        }
        let wanted = if N == 1 { "one argument" } else { "two arguments" };
        self.error(
            Class::Type,
            span,
            format!("`{}` takes {wanted}, without a name", self.name(call.function.symbol)),
        )
    }

    fn named(&mut self, expr: &Expr, wanted: &str) -> Option<(Name, Meaning)> {
        match expr.kind {
            ExprKind::Name(symbol) if self.local(symbol).is_none() => {
                let name = Name { symbol, span: expr.span };
                self.resolve(name).map(|meaning| (name, meaning))
            }
            _ => self.error(Class::Type, expr.span, format!("expected the name of {wanted}")),
        }
    }

    fn misnamed<T>(&mut self, name: Name, meaning: &Meaning, wanted: &str) -> Option<T> {
        self.error(
            Class::Type,
            name.span,
            format!("`{}` is {}, not {wanted}", self.name(name.symbol), meaning.describe()),
        )
    }

    fn position(&mut self, place: &Expr, counter: Counter) -> Option<Int> {
        match self.named(place, "a section or a label")? {
            (name, Meaning::Section(_) | Meaning::Label { .. }) => {
                Some(self.position_of(name, counter))
            }
            (_, Meaning::Region(index)) if counter == Counter::Address => {
                Some(Int::Known(self.regions[index].range?.0))
            }
            (name, other) => self.misnamed(name, &other, "a section or a label"),
        }
    }

    pub(super) fn size(&mut self, what: &Expr) -> Option<Int> {
        if let ExprKind::Name(symbol) = what.kind
            && self.local(symbol).is_none()
        {
            let name = Name { symbol, span: what.span };
            if self.name(symbol).contains("::") {
                return self.result_size(name);
            }
            match self.resolve(name)? {
                Meaning::Section(_) => return Some(self.size_of(name)),
                Meaning::Region(index) => {
                    return self.regions[index].range.map(|(start, end)| Int::Known(end - start));
                }
                Meaning::Input(_) | Meaning::Obj(_) => {}
                other => return self.misnamed(name, &other, "something with a size"),
            }
        }
        if let ExprKind::Str(_) | ExprKind::Call(_) = what.kind {
            let error = Diagnostic::new(Class::Type, what.span, "`sizeof` takes a name or a part");
            return self
                .fail(error.help("put these bytes in a section, and ask for the size of that"));
        }
        let (piece, _) = self.data(what)?;
        Some(self.out.draft[piece].size)
    }

    fn result_size(&mut self, name: Name) -> Option<Int> {
        let size = match self.function(name)? {
            Function::Builtin(builtin) => match builtin.yields() {
                Yield::Integer { bytes } => Some(bytes.into()),
                Yield::Fixed(size) => Some(size),
                Yield::Variable => None,
            },
            Function::Extension(size) => size,
            _ => None,
        };
        let message = || format!("the result of `{}` has no fixed size", self.name(name.symbol));
        size.ok_or_else(message).map_or_else(
            |why| self.error(Class::Type, name.span, why),
            |size| Some(Int::Known(size as u64)),
        )
    }

    fn read_integer(
        &mut self,
        call: &Call,
        width: u8,
        big_endian: bool,
        span: Span,
    ) -> Option<Value> {
        let [data, offset] = self.positional(call, span)?;
        let (of, link) = self.data(data)?;
        let start = self.bound(offset, link);
        let end = self.checked(Op::AddU, start, Int::Known(width.into()), span, || {
            say!["offset ", start, " is too large"]
        });
        let bytes = self.slice(of, start, Some(end), span);
        let node = self.add_call(Callee::Read { big_endian }, vec![(None, Arg::Data(bytes))], span);
        Some(Value::unsigned(Int::Node(node)))
    }

    fn crc(&mut self, call: &Call, span: Span) -> Option<Called> {
        let (mut values, mut data) = ([None; CRC_PARAMETERS.len()], Vec::new());
        for arg in call.args.iter() {
            let name = arg.name.map(|name| self.name(name.symbol));
            match CRC_PARAMETERS.iter().position(|&parameter| Some(parameter) == name) {
                Some(index) if values[index].is_some() => {
                    return self.error(
                        Class::Name,
                        arg.value.span,
                        format!("`{}` is given twice", CRC_PARAMETERS[index]),
                    );
                }
                Some(index) => {
                    values[index] = Some(self.constant_count(&arg.value, "a CRC's parameter")?)
                }
                None => data.push(arg),
            }
        }
        let (params, place) = match values {
            [None, None, None, None, None, None] if data.len() >= 2 => {
                let name = &data.remove(0).value;
                (CrcParams::named(&self.known_text(name)?), name.span)
            }
            [Some(width), Some(poly), Some(init), Some(refin), Some(refout), Some(xorout)] => {
                (CrcParams::new(width, poly, init, refin != 0, refout != 0, xorout), span)
            }
            _ => {
                let parameters = CRC_PARAMETERS.map(|name| format!("`{name}=`")).join(", ");
                (
                    Err(format!(
                        "`std::crc` takes a name and the data, or the data and all of {parameters}"
                    )),
                    span,
                )
            }
        };
        let params = params.map_or_else(|why| self.error(Class::Value, place, why), Some)?;
        self.builtin(Builtin::Crc(params), data, span)
    }

    fn builtin(
        &mut self,
        builtin: Builtin,
        mut args: Vec<&Argument>,
        span: Span,
    ) -> Option<Called> {
        let mut offset = None;
        if builtin == Builtin::EspChecksum {
            let is_offset =
                |arg: &&Argument| arg.name.is_some_and(|name| self.name(name.symbol) == "offset");
            let Some(index) = args
                .iter()
                .position(is_offset)
                .or(args.len().checked_sub(1))
                .filter(|_| args.len() > 1)
            else {
                return self.error(
                    Class::Type,
                    span,
                    "`std::esp_checksum` takes the data and the offset of its first segment",
                );
            };
            offset = Some(self.count(&args.remove(index).value, "an offset"));
        }
        let (mut pieces, mut constant) = (Vec::new(), true);
        for arg in &args {
            if let Some(name) =
                arg.name.filter(|name| self.name(name.symbol) != "data" || args.len() > 1)
            {
                let message = format!(
                    "`std::{}` takes no argument `{}` here",
                    builtin.name(),
                    self.name(name.symbol)
                );
                return self.error(Class::Name, name.span, message);
            }
            let value = self.value(&arg.value);
            constant &= value.is_some_and(Value::is_constant);
            pieces.push(
                value.and_then(|value| self.as_data(value, arg.value.span)).map(|(piece, _)| piece),
            );
        }
        if pieces.is_empty() {
            return self.error(
                Class::Type,
                span,
                format!("`std::{}` needs data to read", builtin.name()),
            );
        }
        let pieces = pieces.into_iter().collect::<Option<Vec<_>>>()?;
        if let (Yield::Integer { bytes }, true, None) = (builtin.yields(), constant, offset)
            && let Some(value) = self.constant_checksum(&builtin, &pieces)
        {
            return Some((Value::constant(value, IntType::U64), Some(bytes)));
        }
        Some(self.apply_builtin(builtin, &pieces, offset, span))
    }

    pub(super) fn apply_builtin(
        &mut self,
        builtin: Builtin,
        data: &[PieceId],
        offset: Option<Int>,
        span: Span,
    ) -> Called {
        let mut args = vec![(None, Arg::Data(self.concat(data, span)))];
        args.extend(offset.map(|value| (None, Arg::Int { value, signed: false })));
        let (yields, callee) = (builtin.yields(), Callee::Builtin(builtin));
        match yields {
            Yield::Integer { bytes } => {
                (Value::unsigned(Int::Node(self.add_call(callee, args, span))), Some(bytes))
            }
            Yield::Fixed(size) => {
                (Value::bytes(self.bytes_call(callee, args, Some(size), span)), None)
            }
            Yield::Variable => (Value::bytes(self.bytes_call(callee, args, None, span)), None),
        }
    }

    /// The checksum of constant strings is a constant. A failure is left for the solver to report.
    pub(super) fn constant_checksum(
        &mut self,
        builtin: &Builtin,
        pieces: &[PieceId],
    ) -> Option<u64> {
        let mut running = builtin.start(0).ok()?;
        for &piece in pieces {
            running.update(self.out.draft.bytes(piece)?);
            self.out.draft.work += self.out.draft[piece].size.known()? / 16;
        }
        Some(brink_runtime::number::read(&running.finish().ok()?, false))
    }

    fn extension(&mut self, call: &Call, size: Option<usize>, span: Span) -> Option<Value> {
        let mut args: Vec<Option<(Option<String>, Arg)>> = Vec::new();
        for arg in call.args.iter() {
            let name = arg.name.map(|name| self.name(name.symbol).to_owned());
            if let Some(name) =
                name.as_ref().filter(|_| args.iter().flatten().any(|(given, _)| *given == name))
            {
                return self.error(Class::Name, arg.value.span, format!("`{name}` is given twice"));
            }
            self.draft().work += args.len() as u64 / 8;
            args.push(self.value(&arg.value).map(|value| match value {
                Value::Number(number) => {
                    (name, Arg::Int { value: number.int, signed: number.ty.is_signed() })
                }
                Value::Text { piece, .. } => (name, Arg::Text(piece)),
                Value::Bytes { piece, .. } => (name, Arg::Data(piece)),
            }));
        }
        let callee = Callee::Extension {
            name: self.name(call.function.symbol).to_owned(),
            name_span: call.function.span,
        };
        Some(Value::bytes(self.bytes_call(
            callee,
            args.into_iter().collect::<Option<_>>()?,
            size,
            span,
        )))
    }

    pub(super) fn texts_equal(&mut self, texts: [PieceId; 2], span: Span) -> Int {
        if let [Some(a), Some(b)] = texts.map(|piece| self.out.draft.bytes(piece)) {
            let (equal, work) = (a == b, a.len() as u64 / 256);
            self.draft().work += work;
            return Int::Known(equal.into());
        }
        Int::Node(self.add_call(
            Callee::Equal,
            texts.map(|piece| (None, Arg::Text(piece))).into(),
            span,
        ))
    }

    pub(super) fn bytes_call(
        &mut self,
        callee: Callee,
        args: Vec<(Option<String>, Arg)>,
        size: Option<usize>,
        span: Span,
    ) -> PieceId {
        let node = self.add_call(callee, args, span);
        self.draft().piece(
            PieceKind::Result(node),
            size.map_or(Int::Node(node), |size| Int::Known(size as u64)),
        )
    }

    fn add_call(&mut self, callee: Callee, args: Vec<(Option<String>, Arg)>, span: Span) -> NodeId {
        let mut total = Int::Known(0);
        for (_, arg) in &args {
            if let Arg::Text(piece) | Arg::Data(piece) = *arg {
                total = self.advance(total, self.out.draft[piece].size, span);
            }
        }
        let limits = &self.session.settings.limits;
        let (limit, limit_name) = match callee {
            Callee::Builtin(_) => (Int::Known(limits.output_size), "output size"),
            _ => (Int::Known(limits.loaded_size), "loaded size"),
        };
        let data_size = self.checked(Op::AtMost, total, limit, span, || {
            say!["this reads ", total, " bytes, which passes the ", limit_name, " limit of ", limit]
        });
        let offset = if self.uses.patch {
            self.read(self.frame().at, Counter::Image, span)
        } else {
            Int::Known(0)
        };
        let call = plan::Call { callee, args, data_size, span, guard: self.guard };
        let call = draft::Call { call, offset, in_patch: self.frame().in_patch };
        self.draft().work += 20;
        self.draft().node(Node::Call(Box::new(call)))
    }
}
