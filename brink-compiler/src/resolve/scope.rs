//! The names that are visible at a point of the source.

use super::definitions::{DefId, DefKind, Definitions, MAIN, Module, ModuleId};
use crate::host::Session;
use crate::plan::input::Type;
use brink_syntax::ast::{Few, Name};
use brink_syntax::diagnostic::{Class, Diagnostic};
use brink_syntax::names::{Symbol, SymbolMap};
use hashbrown::HashMap;
use hashbrown::HashSet;

pub const OUTPUT_SIZE: &str = "__OUTPUT_SIZE";
pub const OUTPUT_ADDR: &str = "__OUTPUT_ADDR";
pub const SOURCE_DATE: &str = "__SOURCE_DATE_EPOCH";
/// Each use of a name goes through those that parameters, `let`, loops and patterns have made.
const MOST_LOCALS: usize = 4096;
const RESERVED: [&str; 8] = ["import", "if", "else", "true", "false", "extern", "let", "fill"];

pub struct Scope<'a, 's> {
    pub session: &'a mut Session<'s>,
    pub defs: &'a mut Definitions,
    pub module: ModuleId,
    /// The labels of each name, of which a section has at most one.
    labels: SymbolMap<Few<DefId>>,
    /// All but the first of each name, by their sections.
    later_labels: HashMap<(DefId, Symbol), DefId>,
    /// The other layouts of a macro call. Any other name hides them.
    neighbours: HashMap<Symbol, DefId>,
    /// How many of the module's types have had their members resolved.
    pub types_resolved: usize,
    /// The section that is being read.
    pub section: Option<DefId>,
    /// The parameters, and what `let`, loops and patterns name, innermost last.
    pub locals: Vec<DefId>,
    /// Names whose declaration may have been lost to an error. None is reported as unknown.
    pub excused: HashSet<Symbol>,
}

impl<'a, 's> Scope<'a, 's> {
    pub fn new(session: &'a mut Session<'s>, defs: &'a mut Definitions, module: ModuleId) -> Self {
        let (labels, later_labels, neighbours, excused) = Default::default();
        Self {
            session,
            defs,
            module,
            labels,
            later_labels,
            neighbours,
            types_resolved: 0,
            section: None,
            locals: Vec::new(),
            excused,
        }
    }

    pub fn own(&mut self) -> &mut Module {
        &mut self.defs[self.module]
    }

    pub fn global(&self, symbol: Symbol) -> Option<DefId> {
        self.defs[self.module].globals.get(symbol).copied()
    }

    pub fn text(&self, symbol: Symbol) -> &str {
        &self.session.names[symbol]
    }

    /// Declares a top-level name, unless it is taken.
    pub fn declare(&mut self, name: Name, kind: DefKind) -> Option<DefId> {
        self.check_free(name, &kind, self.global(name.symbol))?;
        let id = self.defs.add(self.module, name.symbol, Some(name.span), kind.clone());
        let own = self.own();
        match kind {
            DefKind::Section(_) => own.sections.push(id),
            DefKind::Input(_) => own.inputs.push(id),
            DefKind::Type(_) => own.types.push(id),
            DefKind::Region(..) => own.regions.push(id),
            DefKind::Obj(_) => own.objs.push(id),
            _ => {}
        }
        Some(*own.globals.slot(name.symbol).insert(id))
    }

    /// Declares a label of `section`, unless the name is taken.
    pub fn declare_label(&mut self, section: DefId, name: Name, kind: DefKind) -> Option<DefId> {
        self.check_free(
            name,
            &kind,
            self.global(name.symbol).or(self.label_in(section, name.symbol)),
        )?;
        let id = self.defs.add(self.module, name.symbol, Some(name.span), kind);
        let namesakes = self.labels.slot(name.symbol).get_or_insert_default();
        if !namesakes.is_empty() {
            self.later_labels.insert((section, name.symbol), id);
        }
        namesakes.push(id);
        Some(id)
    }

    fn check_free(&mut self, name: Name, kind: &DefKind, first: Option<DefId>) -> Option<()> {
        let text = self.text(name.symbol);
        if is_reserved(text, kind) {
            let message = format!("the name `{text}` is reserved");
            self.session.report(Diagnostic::new(Class::Name, name.span, message));
        }
        let Some(first) = first else { return Some(()) };
        let (text, first) = (self.text(name.symbol), &self.defs[first]);
        let message = format!("`{text}` is already the name of {}", first.kind.describe());
        let mut error = Diagnostic::new(Class::Name, name.span, message);
        error.labels.extend(first.span.map(|span| (span, "first declared here".into())));
        self.session.fail(error)
    }

    pub fn add_neighbour(&mut self, symbol: Symbol, module: ModuleId) {
        self.neighbours
            .insert(symbol, self.defs.add(self.module, symbol, None, DefKind::Import(module)));
    }

    pub fn label_in(&self, section: DefId, symbol: Symbol) -> Option<DefId> {
        let first = self.labels.get(symbol)?[0];
        if self.defs.owner(first) == section {
            return Some(first);
        }
        self.later_labels.get(&(section, symbol)).copied()
    }

    /// The labels that a bare name could mean as well as `id`, with `id` among them.
    pub fn rivals(&self, id: DefId) -> Option<&[DefId]> {
        let is_foreign = matches!(self.defs[id].kind, DefKind::Label { section, .. } if self.section != Some(section));
        self.labels
            .get(self.defs[id].symbol)
            .map(|all| &all[..])
            .filter(|all| is_foreign && all.len() > 1)
    }

    /// Brings a name into scope, until the caller cuts `locals` back.
    pub fn push_local(&mut self, name: Name) {
        if self.locals.len() == MOST_LOCALS {
            let message =
                format!("this passes the limit of {MOST_LOCALS} local names at one place");
            return self.session.halt(Diagnostic::new(Class::Limit, name.span, message));
        }
        let known = self.defs.def_of(name);
        let id = known.unwrap_or_else(|| {
            self.defs.add(self.module, name.symbol, Some(name.span), DefKind::Local)
        });
        self.locals.push(id);
    }

    /// What `symbol` means here. A constant of `-D` or of the compiler is declared by its first use.
    pub fn find(&mut self, symbol: Symbol) -> Option<DefId> {
        let local = self.locals.iter().rev().find(|&&id| self.defs[id].symbol == symbol);
        let label = || {
            let own = self.section.and_then(|section| self.label_in(section, symbol));
            own.or_else(|| self.labels.get(symbol).map(|all| all[0]))
        };
        let found = local.copied().or_else(|| self.global(symbol)).or_else(label);
        if let Some(id) = found.or_else(|| self.neighbours.get(&symbol).copied()) {
            return Some(id);
        }
        if let Some((import, rest)) = self.text(symbol).split_once(':')
            && let Some(name) = rest.strip_prefix(':')
        {
            return self.imported(import, name);
        }
        let version = self.text(symbol).strip_prefix("__FIRMION_VERSION_");
        let is_version = matches!(version, Some("STRING" | "MAJOR" | "MINOR" | "PATCH"));
        (is_version || self.text(symbol) == SOURCE_DATE || self.is_defined(symbol)).then(|| {
            let id = self.defs.add(self.module, symbol, None, DefKind::Const);
            *self.own().globals.slot(symbol).insert(id)
        })
    }

    /// The module that this one imports as `name`.
    pub fn import_named(&self, name: &str) -> Option<ModuleId> {
        let symbol = self.session.names.find(name)?;
        let id = self.global(symbol).or_else(|| self.neighbours.get(&symbol).copied())?;
        if let DefKind::Import(module) = self.defs[id].kind { Some(module) } else { None }
    }

    /// A constant, section or type of an imported file.
    fn imported(&self, import: &str, name: &str) -> Option<DefId> {
        let id =
            *self.defs[self.import_named(import)?].globals.get(self.session.names.find(name)?)?;
        matches!(self.defs[id].kind, DefKind::Const | DefKind::Section(_) | DefKind::Type(_))
            .then_some(id)
    }

    /// Whether `-D` gives this name a value. It reaches no imported file.
    pub fn is_defined(&self, symbol: Symbol) -> bool {
        self.module == MAIN && self.session.settings.defines.contains_key(self.text(symbol))
    }

    /// Reports `name` as unknown, with `message` and the nearest name that is not.
    pub fn report_unknown(&mut self, name: Name, message: String) {
        let (text, mut error) =
            (self.text(name.symbol), Diagnostic::new(Class::Name, name.span, message));
        if self.excused.contains(&name.symbol) {
            return;
        } else if matches!(text, "true" | "false") {
            error = error.help("write 1 for true and 0 for false");
        } else if self.session.diagnostics.would_show(name.span) {
            let labels = self.labels.iter().map(|(_, all)| all[0]);
            let known =
                self.defs[self.module].globals().chain(labels).chain(self.locals.iter().copied());
            let known = known.map(|id| self.text(self.defs[id].symbol));
            let defined = self.session.settings.defines.keys().map(String::as_str);
            error = error
                .suggest(text, known.chain(defined).chain([OUTPUT_SIZE, OUTPUT_ADDR, SOURCE_DATE]));
        }
        self.session.report(error);
    }

    /// Warns of each `-D` that nothing took. Such a constant still stands in the maps.
    pub fn check_defines(&mut self) {
        let takes_values = |kind: &DefKind| matches!(kind, DefKind::Const | DefKind::Input(_));
        for name in self.session.settings.defines.keys() {
            let symbol = self.session.names.intern(name);
            let warning =
                |span, fault| Diagnostic::new(Class::Warning, span, format!("-D {name}: {fault}"));
            let warning = match self
                .global(symbol)
                .or(self.labels.get(symbol).map(|all| all[0]))
                .map(|id| &self.defs[id])
            {
                Some(def) if takes_values(&def.kind) => continue,
                Some(def) => warning(
                    def.span,
                    format!("this is {}, not a constant or an input", def.kind.describe()),
                ),
                None => {
                    let known = self.defs[MAIN].globals().map(|id| &self.defs[id]);
                    let known = known.filter(|def| takes_values(&def.kind) && def.span.is_some());
                    warning(None, "the source never uses it".into())
                        .suggest(name, known.map(|def| self.text(def.symbol)))
                }
            };
            self.session.report(warning);
            self.find(symbol);
        }
    }
}

fn is_reserved(text: &str, kind: &DefKind) -> bool {
    let width = text.strip_prefix("wrbe").or(text.strip_prefix("wr"));
    let is_write = width.is_some_and(|rest| rest.starts_with(|c: char| c.is_ascii_digit()));
    match kind {
        DefKind::Section(section) if section.as_struct().is_some() => false,
        DefKind::Input(_) => text.starts_with("__"),
        DefKind::Import(_) if text == "std" => true,
        DefKind::Type(_) if Type::named(text).is_some() || text == "Option" => true,
        _ => text.starts_with("__") || is_write || RESERVED.contains(&text),
    }
}
