//! Opens and parses the sources.

use super::definitions::ModuleId;
use crate::host::budget::{Budget, Cost};
use crate::host::{Limits, Mode, Session, library};
use brink_syntax::ast::Name;
use brink_syntax::decode::decode;
use brink_syntax::diagnostic::{Class, Diagnostic, Diagnostics};
use brink_syntax::lexer::Lexer;
use brink_syntax::parser::{Parsed, parse};
use brink_syntax::source::{Source, Span};
use brink_syntax::token::{Token, TokenKind};
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// What the main source is.
#[derive(Clone, Copy)]
pub enum Root<'a> {
    /// Decoded text, with the offsets of what was not UTF-8.
    Text(&'a Arc<str>, &'a [usize]),
    /// One of the layouts of a macro call.
    Tokens {
        /// What the spans of all tokens point into. It is only shown, and never parsed.
        text: &'a Arc<str>,
        /// The name and the tokens of each layout.
        layouts: &'a [(&'a str, &'a [Token<'a>])],
        /// The index of the one to translate.
        main: usize,
    },
}

#[derive(Clone, Copy, PartialEq)]
pub enum Wanted {
    Included,
    Imported,
}

/// What makes two sources the same.
#[derive(Clone, PartialEq)]
pub enum Identity {
    /// The same text in the same folder names the same files.
    File(PathBuf, Arc<str>),
    /// A layout of the macro call, by its index.
    Layout(usize),
}

/// A source that has been found, and is not parsed yet.
pub struct Text<'r> {
    name: String,
    pub identity: Identity,
    invalid: Vec<usize>,
    tokens: &'r [Token<'r>],
    wanted: Wanted,
    /// Where it is named.
    span: Span,
}

impl Text<'_> {
    pub fn of_file(
        session: &mut Session<'_>,
        path: &Path,
        span: Span,
        wanted: Wanted,
    ) -> Option<Self> {
        let mut folders = vec![session.folder_of(span).to_owned()];
        if let (Mode::Macro { package_root }, None) =
            (session.mode, session.sources.find(span).named_at)
        {
            folders.push(package_root.to_owned());
        }
        if wanted == Wanted::Imported {
            folders.extend_from_slice(&session.settings.import_dirs);
        }
        let file = session.open(path, &folders, span)?;
        let (name, limit) = (file.0.display().to_string(), session.settings.limits.source_size);
        let bytes = session.read_whole(&file, (limit.into(), "source size"), span)?;
        let decoded = decode(&bytes).map_err(|why| format!("{name}: {why}"));
        let decoded = session.check(Class::File, span, decoded)?;
        let folder = file.0.parent().map(PathBuf::from).unwrap_or_default();
        let identity = Identity::File(folder, decoded.text.into());
        Some(Self { name, identity, invalid: decoded.invalid, tokens: &[], wanted, span })
    }

    pub fn of_format(
        session: &mut Session<'_>,
        Name { symbol, span }: Name,
        wanted: Wanted,
    ) -> Option<Self> {
        let (name, found) = (
            format!("formats::{}", &session.names[symbol]),
            library::source(&session.names[symbol]),
        );
        let identity =
            Identity::File(PathBuf::new(), session.check(Class::Name, span, found)?.into());
        Some(Self { name, identity, invalid: Vec::new(), tokens: &[], wanted, span })
    }
}

impl Identity {
    /// Whether both are one source, also where `..` or `.` spells its folder in two ways.
    pub fn is(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::File(folder, text), Self::File(other, other_text)) => {
                text == other_text && plain(folder) == plain(other)
            }
            _ => self == other,
        }
    }
}

fn plain(folder: &Path) -> PathBuf {
    let mut plain = PathBuf::new();
    for part in folder.iter().filter(|&part| part != ".") {
        if part != ".." || plain.file_name().is_none() || !plain.pop() {
            plain.push(part);
        }
    }
    plain
}

pub struct Reader<'r> {
    root: Root<'r>,
    /// The sources being read, outermost first, each with its name.
    open: Vec<(Identity, String)>,
    pub imported: Vec<(Identity, ModuleId)>,
    /// The syntax trees have a budget of their own.
    tokens: Budget,
}

impl<'r> Reader<'r> {
    pub fn new(root: Root<'r>, limits: &Limits) -> Self {
        Self { root, open: Vec::new(), imported: Vec::new(), tokens: Budget::new(limits.work) }
    }

    pub fn open_main(&mut self, session: &mut Session<'_>) -> Option<Parsed> {
        let (Root::Text(text, _) | Root::Tokens { text, .. }) = self.root;
        let (name, folder) = (session.settings.name.clone(), session.settings.folder.clone());
        let source = session.add_source(name.clone(), text.clone(), folder.clone(), None)?;
        match self.root {
            Root::Text(_, invalid) => {
                self.open.push((Identity::File(folder, text.clone()), name));
                self.parse_text(session, &source, invalid)
            }
            Root::Tokens { layouts, main, .. } => {
                self.open.push((Identity::Layout(main), layouts[main].0.into()));
                self.parse_tokens(session, layouts[main].1)
            }
        }
    }

    /// Reads a source that `statement` names. The caller [closes](Self::close) it.
    pub fn open(
        &mut self,
        session: &mut Session<'_>,
        text: Text<'r>,
        statement: Span,
    ) -> Option<Parsed> {
        let Text { name, identity, invalid, tokens, wanted, span } = text;
        if let Some(first) = self.open.iter().position(|(open, _)| open.is(&identity)) {
            let chain = Vec::from_iter(self.open[first..].iter().map(|(_, name)| name.as_str()));
            let verb = if wanted == Wanted::Included { "includes" } else { "imports" };
            let message = format!("{name} {verb} itself: {} → {name}", chain.join(" → "));
            return session.error(Class::File, span, message);
        }
        session.spend(Cost::Include, 1, span)?;
        let parsed = match &identity {
            Identity::Layout(_) => self.parse_tokens(session, tokens),
            Identity::File(folder, text) => {
                let source = session.add_source(
                    name.clone(),
                    text.clone(),
                    folder.clone(),
                    Some(statement),
                )?;
                self.parse_text(session, &source, &invalid)
            }
        }?;
        self.open.push((identity, name));
        Some(parsed)
    }

    pub fn close(&mut self) {
        self.open.pop();
    }

    /// The other layouts of the macro call whose names the one at hand calls or writes.
    pub fn neighbours(&self, session: &mut Session<'_>) -> Vec<(Name, Text<'r>)> {
        let (Root::Tokens { layouts, .. }, Some(&(Identity::Layout(own), _))) =
            (self.root, self.open.last())
        else {
            return Vec::new();
        };
        let others = layouts.iter().enumerate().filter(|&(index, _)| index != own);
        let used = others.filter_map(|(index, &(name, tokens))| {
            let span = layouts[own].1.windows(3).find_map(|three| {
                match [0, 1, 2].map(|at| three[at].kind) {
                    [_, word, _] if word != TokenKind::Word(name) => None,
                    [TokenKind::Punct("::"), ..] => None,
                    [TokenKind::Word("wr"), ..] | [.., TokenKind::Punct("(" | "::")] => {
                        Some(three[1].span)
                    }
                    _ => None,
                }
            })?;
            let (identity, wanted) = (Identity::Layout(index), Wanted::Imported);
            let text =
                Text { name: name.into(), identity, invalid: Vec::new(), tokens, wanted, span };
            Some((Name { symbol: session.names.intern(name), span }, text))
        });
        used.collect()
    }

    fn parse_tokens(&self, session: &mut Session<'_>, tokens: &[Token<'_>]) -> Option<Parsed> {
        self.parse(session, tokens.last().map_or(0, |last| last.span.end), tokens.iter().copied())
    }

    fn parse_text(
        &self,
        session: &mut Session<'_>,
        source: &Source,
        invalid: &[usize],
    ) -> Option<Parsed> {
        let mut lexer = Lexer::new(source, invalid, session.settings.limits.errors);
        let parsed = self.parse(session, source.start + source.text.len() as u32, &mut lexer)?;
        session.diagnostics.omitted += lexer.diagnostics.omitted;
        lexer.diagnostics.list.into_iter().for_each(|error| session.report(error));
        Some(parsed)
    }

    fn parse<'t>(
        &self,
        session: &mut Session<'_>,
        end: u32,
        mut tokens: impl Iterator<Item = Token<'t>>,
    ) -> Option<Parsed> {
        let (Limits { nesting, work, errors, .. }, mut excess) = (&session.settings.limits, None);
        // Unlike `take_while`, this hands a token on without copying it.
        let mut tokens = std::iter::from_fn(|| {
            if self.tokens.allows(Cost::Token, 1) {
                return tokens.next();
            }
            excess = excess.or(tokens.next().map(|token| token.span));
            None
        });
        let Session { names, diagnostics, mode, .. } = session;
        let parsed = parse(
            &mut tokens,
            Span { start: end, end },
            names,
            diagnostics,
            *nesting,
            mode.is_delbin(),
        );
        let Some(span) = excess else { return Some(parsed) };
        // Cutting the source short has caused errors of its own.
        session.diagnostics = Diagnostics::new(*errors);
        let message = format!(
            "the source has more than {} tokens, which passes the work limit of {work} steps",
            work / Cost::Token.of(1)
        );
        let help = "a large table is better written from a file with `wrf`, or with `wrx`; \
                    `--max-work` or `Limits::work` raises the limit";
        session.halt(Diagnostic::new(Class::Limit, span, message).help(help));
        None
    }
}
