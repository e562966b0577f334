//! Finds the copy of a section or label that a name means.

use super::context::{Around, Context};
use super::places::{Kind, PlaceId, Places};
use super::question::{Asker, Link, Path, Step};
use crate::draft::{Int, LoopId, ONE};
use crate::host::budget::Cost;
use crate::resolve::{DefId, DefKind};
use brink_runtime::op::Op;
use brink_syntax::diagnostic::{Class, Diagnostic};

/// A place, or the way to it where the inputs decide.
pub enum Found {
    One(PlaceId),
    /// The first whose condition holds. If none does, there is no such place.
    Among(Vec<(Int, Found)>),
    /// What is found inside a loop, in the round of this index.
    InRound(LoopId, Int, Box<Found>),
}

pub struct Locator<'l, 'a, 's> {
    pub cx: &'l mut Context<'a, 's>,
    pub places: &'l Places,
    pub link: &'l Link,
}

/// The places in which `link` looks for a name that is not its own section's, nearest first.
pub fn roots(places: &Places, link: &Link, def: DefId) -> impl Iterator<Item = PlaceId> {
    let Asker { root: own, around: Around { instance, .. }, .. } = *link.asker;
    // A call of a file sees only its own copies.
    let [near, far] = match places.instances.get(&instance) {
        Some(&(root, _)) => [own.filter(|&own| own > root), Some(root)],
        None => [own, places.output],
    };
    let alone = places.alone.get(&(def, instance)).copied();
    [near, far, alone].into_iter().flatten().filter(|&root| places.exists(root))
}

impl Locator<'_, '_, '_> {
    /// With `within`, only that place is searched. `absence` says what it means to find nothing.
    pub fn find(
        &mut self,
        Path { def, steps }: &Path,
        within: Option<PlaceId>,
        absence: &str,
    ) -> Option<Found> {
        let (places, link, all) = (self.places, self.link, self.places.all(*def));
        // Only a label is looked for in the rounds of other sections, whose bytes could else be shared.
        let is_in_loop = matches!(self.cx.defs[*def].kind, DefKind::Label { is_in_loop: true, .. });
        let call = places.instances.get(&link.asker.around.instance).map(|&(root, _)| root);
        let floor = within.or(if is_in_loop { call } else { link.asker.from.max(call) });
        let own = places.bodies(link.asker.body).take_while(|&body| Some(body) > floor);
        let own = own.filter(|&body| matches!(places[body].kind, Kind::Arm(_) | Kind::Round(_)));
        let own = own
            .filter(|&body| within.is_none_or(|within| !places.inside(&[body], within).is_empty()));
        let outer = roots(places, link, *def).filter(|_| within.is_none()).chain(within);
        let indices = leading_indices(steps);
        for scope in own.chain(outer) {
            let copies = places.inside(all, scope);
            if copies.first().is_some_and(|&first| {
                indices == 0 || self.loop_of(first, Some(scope), indices).is_some()
            }) {
                return self.among(Some(scope), copies, steps);
            }
        }
        let has_copies =
            |&root: &PlaceId| places.exists(root) && !places.inside(all, root).is_empty();
        // A called file also sees into its own sections that are only read.
        let alone =
            places.alone.iter().filter(|it| it.0.1 == link.asker.around.instance).map(|it| *it.1);
        let call = call.map(|call| alone.chain([call]).filter(has_copies).min().unwrap_or(call));
        match within.or(call).map_or(all, |within| places.inside(all, within)) {
            // The loop may have no rounds, and the name be skipped for that reason.
            [] if indices > 0 && is_in_loop => Some(Found::Among(Vec::new())),
            // What has left the answer out may skip the question too.
            [] if places.has_skipped && link.asker.guard != ONE => Some(Found::Among(Vec::new())),
            [] => self.absent(absence),
            copies => self.among(within.or(call), copies, steps),
        }
    }

    /// Picks one of `copies`, which lie in `scope`, and follows `steps` from there.
    fn among(
        &mut self,
        scope: Option<PlaceId>,
        copies: &[PlaceId],
        steps: &[Step],
    ) -> Option<Found> {
        let [Step::Round(index), rest @ ..] = steps else {
            return self.choose(scope, copies, &mut |this, place| this.follow(place, steps));
        };
        let loop_of = |copy: &PlaceId| self.loop_of(*copy, scope, leading_indices(steps));
        let is_one_loop = copies.first().map(loop_of) == copies.last().map(loop_of);
        let loops = copies[..if is_one_loop { 1 } else { copies.len() }].iter().map(loop_of);
        let Some(mut loops) = loops.collect::<Option<Vec<_>>>() else {
            return self.fail(
                self.error("has an index, but stands in no loop that this could count")
                    .help("a byte of it is `rd8(NAME, OFFSET)`"),
            );
        };
        loops.dedup();
        self.choose(scope, &loops, &mut |this, repeat| this.round(repeat, *index, copies, rest))
    }

    /// The loop that the first of `indices` counts. They count the innermost loops around `copy`.
    fn loop_of(&self, copy: PlaceId, scope: Option<PlaceId>, indices: usize) -> Option<PlaceId> {
        let bodies =
            self.places.bodies(self.places[copy].body).take_while(|&body| Some(body) > scope);
        bodies.filter(|&body| matches!(self.places[body].kind, Kind::Loop(_))).nth(indices - 1)
    }

    fn round(
        &mut self,
        repeat: PlaceId,
        index: Int,
        copies: &[PlaceId],
        steps: &[Step],
    ) -> Option<Found> {
        let (places, rounds) = (self.places, self.places.rounds(repeat));
        let number = |round: PlaceId| {
            if let Kind::Round(number) = places[round].kind { number } else { ONE }
        };
        let rounds = match (places[repeat].kind, index) {
            (Kind::Loop(None), Int::Known(index)) => {
                let at = rounds.binary_search_by_key(&Some(index), |&round| number(round).known());
                at.map_or(&[][..], |at| &rounds[at..=at])
            }
            _ => rounds,
        };
        self.cx.session.spend(Cost::Step, rounds.len() as u64, self.link.span)?;
        let mut found = Vec::new();
        for &round in rounds.iter().filter(|&&round| !places.inside(copies, round).is_empty()) {
            let inner = self.among(Some(round), places.inside(copies, round), steps)?;
            match (places[repeat].kind, self.cx.draft.op(Op::Eq, index, number(round))) {
                (Kind::Loop(Some(_)), _)
                    if steps.iter().any(|step| matches!(step, Step::Round(Int::Node(_)))) =>
                {
                    return self.cx.needs_inputs(
                        self.link.span,
                        "this picks a round of one loop inside a round of another",
                    );
                }
                (Kind::Loop(Some(repeat)), _) => {
                    return Some(Found::InRound(repeat, index, Box::new(inner)));
                }
                (_, ONE) => return Some(inner),
                (_, is_it) => found.push((is_it, inner)),
            }
        }
        Some(Found::Among(found))
    }

    /// There must be one of `candidates`, or one in each of several arms that exclude each other.
    fn choose(
        &mut self,
        scope: Option<PlaceId>,
        candidates: &[PlaceId],
        then: &mut dyn FnMut(&mut Self, PlaceId) -> Option<Found>,
    ) -> Option<Found> {
        let (places, own) =
            (self.places, &Vec::from_iter(self.places.bodies(self.link.asker.body)));
        let between = |place: PlaceId| {
            places
                .bodies(places[place].body)
                .take_while(move |&body| Some(body) > scope && !own.contains(&body))
        };
        if let Some(&[first, second]) =
            candidates.windows(2).find(|pair| !self.exclude(pair[0], pair[1]))
        {
            let [first, second] = places.diverging_writes(first, second);
            let error = self
                .error("is written more than once, so it is not clear which copy is meant")
                .label(first, "written here");
            return self.fail(
                match between(candidates[0]).any(|body| matches!(places[body].kind, Kind::Round(_)))
                {
                    true => self.with_index_help(error),
                    false if first == second => error,
                    false => error.label(second, "and here"),
                },
            );
        }
        let mut found = Vec::new();
        for &place in candidates {
            if between(place).any(|body| matches!(places[body].kind, Kind::Round(Int::Node(_)))) {
                let error = self.error("stands in a loop, so it is not clear which copy is meant");
                return self
                    .fail(self.with_index_help(error.label(places[place].span, "written here")));
            }
            let guard = between(place).find_map(|body| {
                if let Kind::Arm(guard) = places[body].kind { Some(guard) } else { None }
            });
            match (guard, then(self, place)?) {
                (Some(guard), inner) => found.push((guard, inner)),
                (None, inner) => return Some(inner),
            }
        }
        Some(Found::Among(found))
    }

    /// Whether two places lie in different arms of one choice.
    fn exclude(&self, a: PlaceId, b: PlaceId) -> bool {
        let around = |place: PlaceId| self.places.bodies(self.places[place].body);
        let shared = around(b).find(|&body| around(a).any(|other| other == body));
        shared.is_some_and(|body| matches!(self.places[body].kind, Kind::Choice))
    }

    fn follow(&mut self, place: PlaceId, steps: &[Step]) -> Option<Found> {
        let [Step::Into(name), rest @ ..] = steps else { return Some(Found::One(place)) };
        let places = self.places;
        let inside = places.inside(places.namesakes(name.symbol), place);
        let inside = inside.strip_prefix(&[place]).unwrap_or(inside);
        let (Some(&first), Some(&last)) = (inside.first(), inside.last()) else {
            return self.absent(&format!(
                "leads nowhere: no section or label `{}` lies in there",
                self.cx.name(name.symbol)
            ));
        };
        if places[first].parent == places[last].parent && places[first].span == places[last].span {
            return self.among(Some(place), inside, rest);
        }
        // Those that lie nearest hide the others.
        self.cx.session.spend(Cost::Step, inside.len() as u64, name.span)?;
        let least = inside.iter().map(|&it| places.depth(it)).min();
        self.among(
            Some(place),
            &Vec::from_iter(inside.iter().copied().filter(|&it| Some(places.depth(it)) == least)),
            rest,
        )
    }

    fn with_index_help(&self, error: Diagnostic) -> Diagnostic {
        error.help(format!(
            "say which round, as in `{}[0]`",
            self.cx.session.sources.text(self.link.span)
        ))
    }

    fn absent<T>(&mut self, fault: &str) -> Option<T> {
        // An earlier fault may be why it is missing.
        let is_excused = self.places.output.is_none()
            || self.cx.draft.needs_inputs.is_some()
            || self.places.is_incomplete();
        if is_excused { None } else { self.fail(self.error(fault)) }
    }

    fn error(&self, fault: &str) -> Diagnostic {
        Diagnostic::new(
            Class::Name,
            self.link.span,
            format!("`{}` {fault}", self.cx.session.sources.text(self.link.span)),
        )
    }

    fn fail<T>(&mut self, error: Diagnostic) -> Option<T> {
        self.cx.session.fail(error)
    }
}

fn leading_indices(steps: &[Step]) -> usize {
    steps.iter().take_while(|step| matches!(step, Step::Round(_))).count()
}
