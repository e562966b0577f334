//! The part of a recipe that a view of a list runs again, once `parse` has checked the image.

use brink_compiler::plan::Int;
use brink_invert::{Body, Rounds, Source, Step, Val, Var};
use std::collections::BTreeSet;

/// What decodes one element.
pub struct Round {
    pub steps: Vec<Step>,
    /// The variables from outside the loop that they and the element use.
    pub captures: Vec<Var>,
}

impl Round {
    pub fn of(rounds: &Rounds) -> Self {
        let mut live = Live::default();
        live.add(rounds.carried.iter().map(|it| it.1));
        for found in &rounds.body.found {
            live.add(found.uses());
            if let Source::List(index) = found.source {
                live.0.extend(Round::of(loop_in(&rounds.body, index)).captures);
            }
        }
        let body = live.keep(&rounds.body.steps);
        let steps = [live.keep(&rounds.head), body].concat();
        // Variables are numbered as they are made, and `index` is the first of a loop.
        Self { steps, captures: live.0.into_iter().filter(|&var| var < rounds.index).collect() }
    }
}

/// The loop that a [`Source::List`] of `body` names.
pub fn loop_in(body: &Body, index: Var) -> &Rounds {
    let mut loops = body.steps.iter().filter_map(|step| match step {
        Step::Rounds(rounds) => Some(&**rounds),
        _ => None,
    });
    loops.find(|rounds| rounds.index == index).expect("a list is found in the body of its loop")
}

/// The variables that later steps use.
#[derive(Default)]
struct Live(BTreeSet<Var>);

impl Live {
    fn add(&mut self, values: impl IntoIterator<Item = Val>) {
        self.0.extend(
            values
                .into_iter()
                .filter_map(|it| if let Int::Node(var) = it { Some(var) } else { None }),
        );
    }

    /// Those of `steps` that are of use. What they use is live then.
    fn keep(&mut self, steps: &[Step]) -> Vec<Step> {
        let mut kept = Vec::new();
        for step in steps.iter().rev() {
            if !step.defines().iter().any(|var| self.0.contains(var)) {
                continue;
            }
            kept.push(match step {
                Step::Rounds(rounds) => {
                    self.add(
                        rounds.carried.iter().map(|it| it.1).chain([rounds.guard, rounds.goes_on]),
                    );
                    let body = Body { steps: self.keep(&rounds.body.steps), found: Vec::new() };
                    let (head, carried) = (self.keep(&rounds.head), rounds.carried.clone());
                    Step::Rounds(Box::new(Rounds { head, body, carried, ..**rounds }))
                }
                _ => {
                    self.add(step.uses());
                    step.clone()
                }
            });
        }
        kept.reverse();
        kept
    }
}
