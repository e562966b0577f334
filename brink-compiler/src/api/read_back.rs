//! Plans a program for reading, and judges an image with that plan.

use super::build::Planned;
use super::inputs::Inputs;
use super::program::Program;
use crate::host::Settings;
use crate::pipeline::{Bound, NoPlan};
use crate::plan::Role;
use crate::plan::input::{Bindings, InputDecl, Type};
use crate::verify::{self, Field, ImageFile, ImageFormat, Reader, Reading, Verdict};
use brink_invert::{Recipe, Situation, recover};
use brink_runtime::Error;
use brink_syntax::diagnostic::Class;
use std::sync::Arc;

/// How to read an image.
#[derive(Clone, Copy, Default)]
pub struct ReadOptions<'a> {
    /// The inputs that are not looked for. The image must agree with them.
    pub given: Option<&'a Inputs<'a>>,
    /// Values for the inputs that turn out not to be recoverable.
    pub spare: Option<&'a Inputs<'a>>,
    /// Whether other bytes may follow the image.
    pub is_prefix: bool,
    /// Whether to list the fields even of an image that is right.
    pub wants_fields: bool,
}

impl Program {
    /// Reads `file` as an image of this layout. What is wrong with the image is no error here.
    #[doc(hidden)]
    pub fn read_back(&self, file: ImageFile, options: ReadOptions<'_>) -> Result<Reading, Error> {
        let (reading, demands_signature) = self.judge(file.clone(), options)?;
        // A key changes what the layout writes, so without its signature an image seems damaged.
        let is_structure = |it: Field| !matches!(it.role, Role::Checksum | Role::Signature);
        let may_be_unsigned = demands_signature
            && (reading.fields.that_are(Verdict::Missing).next().is_some()
                || reading.fields.that_are(Verdict::Wrong).any(is_structure));
        Ok(may_be_unsigned.then(|| self.as_unsigned(file, options)).flatten().unwrap_or(reading))
    }

    /// The reading of an image that is right without the keys, with just that as its fault.
    fn as_unsigned(&self, file: ImageFile, options: ReadOptions<'_>) -> Option<Reading> {
        let mut given = Inputs(options.given?.0.borrowed());
        for key in self.inputs().iter().filter(|input| holds_key(input)) {
            key.fallback()?;
            given.0.0.retain(|(name, _)| *name != key.name);
        }
        let options = ReadOptions { given: Some(&given), wants_fields: true, ..options };
        let (mut reading, _) = self.judge(file, options).ok()?;
        reading.faults.is_empty().then_some(())?;
        reading.faults = reading.faults.with(vec![verify::no_signature(None)]);
        Some(reading)
    }

    /// Also tells whether a key demands a signature.
    fn judge(&self, file: ImageFile, options: ReadOptions<'_>) -> Result<(Reading, bool), Error> {
        let (none, settings) =
            (Inputs::new(), Settings { outline: true, reads: true, ..self.settings().clone() });
        let [given, spare] = [options.given, options.spare].map(|it| &it.unwrap_or(&none).0);
        // A UF2 file is padded to whole blocks, so it does not tell where the image ends.
        let ends_image = !options.is_prefix && file.format != ImageFormat::Uf2;
        let has_addresses = file.format != ImageFormat::Raw;
        let planner =
            Planner { program: self, settings: &settings, given, spare, ends_image, has_addresses };
        let (Way { planned, recipe }, bound) = planner.settle()?;
        let assumed = bound.into_iter().filter(|input| spare.get(&input.name).is_none());
        let demands_signature = planner.demands_signature(&planned);
        let reader = Reader {
            plan: &Arc::new(planned.plan),
            report: &planned.report,
            settings: &settings,
            recipe: &recipe,
            assumed: &Vec::from_iter(assumed.cloned()),
            allows_more: options.is_prefix,
            wants_fields: options.wants_fields,
            demands_signature,
        };
        Ok((verify::read(&reader, file)?, demands_signature))
    }
}

/// A plan, and the way from an image to its open inputs.
struct Way {
    planned: Planned,
    recipe: Recipe,
}

struct NoWay {
    error: Box<Error>,
    /// Whether there is no plan, but might be with more inputs bound.
    needs_inputs: bool,
}

struct Planner<'a> {
    program: &'a Program,
    settings: &'a Settings,
    given: &'a Bindings<'a>,
    spare: &'a Bindings<'a>,
    ends_image: bool,
    has_addresses: bool,
}

impl<'a> Planner<'a> {
    /// Binds as few inputs as it must to spare values or to defaults, and tells which.
    fn settle(&self) -> Result<(Way, Vec<&'a InputDecl>), Error> {
        let (first, needs_inputs) = match self.way(&[]) {
            Ok(way) if !self.lacks_spare(&way) => return Ok((way, Vec::new())),
            Ok(_) => (None, false),
            Err(NoWay { error, needs_inputs }) => (Some(*error), needs_inputs),
        };
        let is_defined =
            |name| !self.settings.defers_inputs && self.settings.defines.contains_key(name);
        let open = self
            .program
            .inputs()
            .iter()
            .filter(|it| self.given.get(&it.name).is_none() && !is_defined(&it.name));
        let mut bound = Vec::from_iter(open.filter(|it| {
            self.spare.get(&it.name).is_some() || needs_inputs && it.fallback().is_some()
        }));
        if let Some(error) = first.filter(|_| bound.is_empty()) {
            return Err(error);
        }
        let mut way = self.way(&bound).map_err(|no_way| *no_way.error)?;
        for index in (0..bound.len()).rev() {
            let freed = bound.remove(index);
            match self.way(&bound) {
                Ok(wider) if !self.lacks_spare(&wider) => way = wider,
                _ => bound.insert(index, freed),
            }
        }
        Ok((way, bound))
    }

    /// Whether an input would take its default, although it has a spare value.
    fn lacks_spare(&self, Way { planned, recipe }: &Way) -> bool {
        recipe
            .defaulted
            .iter()
            .any(|&input| self.spare.get(&planned.plan.inputs[input].name).is_some())
    }

    fn way(&self, bound: &[&InputDecl]) -> Result<Way, NoWay> {
        let mut values = self.given.borrowed();
        for input in bound {
            values.0.extend(
                input.value_in(self.spare).map(|it| (input.name.as_str().into(), it.borrowed())),
            );
        }
        let mut translation = self.program.translate(Bound::Some(&values), self.settings);
        let needs_inputs = matches!(translation.plan, Err(NoPlan::NeedsInputs(_)));
        if let Err(NoPlan::NeedsInputs(reason)) = &mut translation.plan {
            reason.help =
                Some("to read an image, give the inputs that decide this with `-D`".into());
        }
        let planned = self
            .program
            .planned_from(translation)
            .map_err(|error| NoWay { error: Box::new(error), needs_inputs })?;
        let (plan, ends_image, has_addresses) =
            (&planned.plan, self.ends_image, self.has_addresses);
        match recover(
            plan,
            Situation { is_given: &|_| false, ends_image, has_addresses, takes_defaults: true },
        ) {
            Ok(recipe) => Ok(Way { planned, recipe }),
            Err(lack) => {
                let mut error = lack.diagnostic(plan);
                if let Some(input) = plan.slots.input_of(lack.slot) {
                    let other_way =
                        error.help.map(|help| format!(", or {help}")).unwrap_or_default();
                    error.help =
                        Some(format!("pass `-D {}=…`{other_way}", plan.inputs[input].name));
                }
                let keys =
                    plan.inputs.iter().filter_map(|input| verify::no_key(input, Class::Warning));
                let report = planned.report.with([error].into_iter().chain(keys).collect());
                Err(NoWay { error: Box::new(Error::other(report)), needs_inputs: false })
            }
        }
    }

    /// A layout may take a key only to write its public part. But if it can sign, it must.
    fn demands_signature(&self, planned: &Planned) -> bool {
        let signs = |planned: &Planned| planned.plan.signatures().next().is_some();
        if planned.plan.keys.is_empty() || signs(planned) {
            return !planned.plan.keys.is_empty();
        }
        // Another input that is given may have chosen an arm without the signature.
        let mut keys = self.given.borrowed();
        keys.0.retain(|(name, _)| {
            self.program.inputs().iter().any(|it| it.name == *name && holds_key(it))
        });
        let settings = Settings { defers_inputs: true, outline: false, ..self.settings.clone() };
        let plan = self.program.translate(Bound::Some(&keys), &settings).plan;
        plan.ok().is_none_or(|plan| plan.signatures().next().is_some())
    }
}

fn holds_key(input: &InputDecl) -> bool {
    input.ty.contains(&mut |ty| *ty == Type::Key)
}
