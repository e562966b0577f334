//! What is declared, and what each name in the source refers to.

use super::function::Function;
use super::span_map::SpanMap;
use brink_syntax::ast::{Expr, ExprKind, Input, Item, Name, Properties, Section, TypeDecl};
use brink_syntax::names::{Symbol, SymbolMap};
use brink_syntax::source::Span;
use hashbrown::HashSet;
use std::ops::{Index, IndexMut};
use std::rc::Rc;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct DefId(u32);

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct ModuleId(u32);

pub const MAIN: ModuleId = ModuleId(0);

/// Marks a target that is no definition. A source of at most 2 GiB has fewer names than this.
const OTHER: u32 = 1 << 31;

/// What a source declares, with all that it includes. Each list is in the order of the source.
#[derive(Default)]
pub struct Module {
    /// What the first source that imports it calls it.
    pub name: Option<Symbol>,
    pub(super) globals: SymbolMap<DefId>,
    pub sections: Vec<DefId>,
    pub inputs: Vec<DefId>,
    pub types: Vec<DefId>,
    pub regions: Vec<DefId>,
    pub objs: Vec<DefId>,
    /// The top-level statements and `output`.
    pub actions: Rc<[Item]>,
    pub is_strict: bool,
    /// The place behind its last token.
    pub end: Span,
}

pub struct Def {
    pub module: ModuleId,
    pub symbol: Symbol,
    /// Where it is declared. A constant that only `-D` defines has no place.
    pub span: Option<Span>,
    pub kind: DefKind,
    pub is_used: bool,
    /// For a section or label: whether anything outside its own section asks about it.
    pub is_exposed: bool,
}

impl DefId {
    /// Definitions are numbered from 0.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone)]
pub enum DefKind {
    Section(Rc<Section>),
    Label {
        section: DefId,
        /// Whether it stands before `wr DATA`, and so names those bytes.
        names_data: bool,
        is_in_loop: bool,
    },
    Const,
    Input(Rc<Input>),
    /// With the section that is bound to it.
    Region(Rc<Properties>, Option<Name>),
    Obj(Rc<Properties>),
    Type(Rc<TypeDecl>),
    Import(ModuleId),
    /// A parameter, or what `let`, a loop or a pattern names.
    Local,
}

/// What a name refers to.
#[derive(Clone)]
pub enum Target {
    Def(DefId),
    Function(Function),
    /// `true` or `false`.
    Truth(bool),
    /// The variant of this index of an enum.
    Variant(DefId, usize),
    Some,
    None,
    OutputSize,
    OutputAddr,
    /// Nothing, which has been reported.
    Poison,
}

#[derive(Default)]
pub struct Definitions {
    defs: Vec<Def>,
    modules: Vec<Module>,
    /// The names that follow a `.` somewhere.
    pub path_names: HashSet<Symbol>,
    /// For each use and each declaration of a name, by its place: the index of a definition, or
    /// else [`OTHER`] and an index into `others`.
    uses: SpanMap,
    /// A target is large, so all uses of a function share one.
    others: Vec<Target>,
    functions: SymbolMap<u32>,
    /// How many names ask about a section or a label.
    pub questions: usize,
    /// Whether any section has a `load`, and a `patch`. Both make all layout more costly.
    pub has_load: bool,
    pub has_patch: bool,
    /// Whether any has an `ignore`, and a `std::sign`.
    pub has_ignore: bool,
    pub has_signature: bool,
}

impl Definitions {
    pub(super) fn add(
        &mut self,
        module: ModuleId,
        symbol: Symbol,
        span: Option<Span>,
        kind: DefKind,
    ) -> DefId {
        let id = DefId(self.defs.len() as u32);
        self.defs.push(Def { module, symbol, span, kind, is_used: false, is_exposed: false });
        span.inspect(|&span| self.uses.insert(span, id.0));
        id
    }

    pub(super) fn add_module(&mut self, name: Option<Symbol>) -> ModuleId {
        self.modules.push(Module { name, ..Module::default() });
        ModuleId(self.modules.len() as u32 - 1)
    }

    /// A path may lead to any section or label whose name it has.
    pub(super) fn expose_paths(&mut self) {
        for def in self.defs.iter_mut().filter(|def| self.path_names.contains(&def.symbol)) {
            def.is_exposed = true;
        }
    }

    pub fn count(&self) -> usize {
        self.defs.len()
    }

    pub fn modules(&self) -> impl Iterator<Item = &Module> {
        self.modules.iter()
    }

    pub(super) fn bind(&mut self, name: Name, target: Target) {
        let target = match target {
            Target::Def(id) => id.0,
            Target::Function(_) => *self
                .functions
                .slot(name.symbol)
                .get_or_insert_with(|| keep(&mut self.others, target)),
            _ => keep(&mut self.others, target),
        };
        self.uses.insert(name.span, target);
    }

    /// `None` for an unknown name in a place where that is no error until it is evaluated.
    pub fn target(&self, name: Name) -> Option<Target> {
        Some(match self.uses.get(name.span)? {
            index @ ..OTHER => Target::Def(DefId(index)),
            other => self.others[(other - OTHER) as usize].clone(),
        })
    }

    pub fn def_of(&self, name: Name) -> Option<DefId> {
        self.uses.get(name.span).filter(|&index| index < OTHER).map(DefId)
    }

    pub fn section(&self, id: DefId) -> Option<&Rc<Section>> {
        if let DefKind::Section(section) = &self[id].kind { Some(section) } else { None }
    }

    /// The section that a label stands in, or else `id` itself.
    pub fn owner(&self, id: DefId) -> DefId {
        if let DefKind::Label { section, .. } = self[id].kind { section } else { id }
    }

    /// The records and enums whose values `expr` spells.
    pub fn types_in(&self, expr: &Expr) -> Vec<DefId> {
        let mut types = Vec::new();
        let name = if let ExprKind::Record(record) = &expr.kind {
            Some(record.function)
        } else {
            expr.as_call().map(|it| it.0)
        };
        if let Some(Target::Def(id) | Target::Variant(id, _)) =
            name.and_then(|name| self.target(name))
            && let DefKind::Type(_) = self[id].kind
        {
            types.push(id);
        }
        expr.each_operand(&mut |operand| types.extend(self.types_in(operand)));
        types
    }

    /// The section that the `output` of a module names.
    pub fn output_of(&self, module: ModuleId) -> Option<DefId> {
        self[module].actions.iter().find_map(|item| match item {
            Item::Output { section, .. } => self.def_of(*section),
            _ => None,
        })
    }
}

impl Module {
    /// The top-level names, in the order in which they first appear in the source.
    pub fn globals(&self) -> impl Iterator<Item = DefId> {
        self.globals.iter().map(|(_, &id)| id)
    }
}

impl DefKind {
    pub fn describe(&self) -> &'static str {
        match self {
            DefKind::Section(_) => "a section",
            DefKind::Label { .. } => "a label",
            DefKind::Const => "a constant",
            DefKind::Input(_) => "an input",
            DefKind::Region(..) => "a region",
            DefKind::Obj(_) => "an obj",
            DefKind::Type(_) => "a type",
            DefKind::Import(_) => "an import",
            DefKind::Local => "a value",
        }
    }
}

impl Index<DefId> for Definitions {
    type Output = Def;

    fn index(&self, id: DefId) -> &Def {
        &self.defs[id.0 as usize]
    }
}

impl IndexMut<DefId> for Definitions {
    fn index_mut(&mut self, id: DefId) -> &mut Def {
        &mut self.defs[id.0 as usize]
    }
}

impl Index<ModuleId> for Definitions {
    type Output = Module;

    fn index(&self, id: ModuleId) -> &Module {
        &self.modules[id.0 as usize]
    }
}

impl IndexMut<ModuleId> for Definitions {
    fn index_mut(&mut self, id: ModuleId) -> &mut Module {
        &mut self.modules[id.0 as usize]
    }
}

fn keep(others: &mut Vec<Target>, target: Target) -> u32 {
    others.push(target);
    OTHER + others.len() as u32 - 1
}
