//! Takes an image apart with the program that describes it.

use super::inputs::Inputs;
use super::program::Program;
use super::read_back::ReadOptions;
use crate::plan::input::{Blob, Value};
use crate::verify::{ImageFile, ImageFormat};
use brink_runtime::Error;
use brink_runtime::number::part;
use std::ops::Range;

/// What [`Program::read`] has found in an image.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Contents<'a> {
    /// The inputs that give this image, with those that were given. One that the image does not
    /// tell has its default, or else is zero or empty.
    pub inputs: Inputs<'a>,
    /// What each statement wrote, by offset.
    pub fields: Vec<Field>,
}

/// The bytes that one statement wrote.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Field {
    /// Its label, or a path such as `items[3].kind`, or else its section and its text.
    pub name: String,
    /// Where it stands in the image.
    pub range: Range<usize>,
    /// Its address.
    pub address: u64,
    /// Whether a signature covers it.
    pub is_signed: bool,
    /// Whether it is text or bytes ahead of padding, which may have had some padding as its end.
    pub has_uncertain_end: bool,
}

impl Program {
    /// Recovers the inputs from a raw `image`, and checks that they give its very bytes.
    ///
    /// The inputs in `given` are not looked for, and the image must agree with them. A signed image
    /// needs its key there. The error names each field that is wrong.
    ///
    /// ```
    /// # use brink_compiler as brink;
    /// use brink::{Compiler, Inputs};
    ///
    /// let program = Compiler::new().compile(
    ///     "input version: u8;
    ///      input app: bytes;
    ///      section image { wr8 version; sum: wr8 std::sum8(app); wr app; }
    ///      output image;",
    /// )?;
    /// let contents = program.read(&[3, 30, 10, 20], &Inputs::new())?;
    /// assert_eq!(contents.inputs.get("version").unwrap().as_int(), Some(3));
    /// assert_eq!((&*contents.fields[1].name, &contents.fields[1].range), ("sum", &(1..2)));
    ///
    /// let edited = program.build(&contents.inputs.set("version", 4))?;
    /// assert_eq!(edited[..], [4, 30, 10, 20]);
    /// assert!(program.read(&[3, 30, 10, 21], &Inputs::new()).is_err());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn read<'a>(&self, image: &'a [u8], given: &Inputs<'a>) -> Result<Contents<'a>, Error> {
        let file = ImageFile { content: image.to_vec().into(), format: ImageFormat::Raw };
        let options =
            ReadOptions { given: Some(given), wants_fields: true, ..ReadOptions::default() };
        let reading = self.read_back(file, options)?;
        if !reading.faults.is_empty() {
            return Err(Error::other(reading.faults));
        }
        let mut inputs = given.clone();
        for input in reading.inputs {
            let Some(mut value) = input.value else { continue };
            borrow_from(image, &mut value);
            inputs.0.set(input.name.into(), value);
        }
        let fields = reading.fields.iter().map(|field| Field {
            range: field.offset as usize..field.range().end as usize,
            address: field.addr.unwrap_or(0),
            is_signed: field.is_signed,
            has_uncertain_end: field.has_uncertain_end,
            name: field.name,
        });
        Ok(Contents { inputs, fields: fields.collect() })
    }
}

/// Lets the bytes that lie in the copy of `image` be those of `image` itself.
fn borrow_from<'a>(image: &'a [u8], value: &mut Value<'a>) {
    match value {
        Value::Bytes(Blob::File(_, range)) => {
            *value = Value::Bytes(Blob::Memory(
                part(image, range.start, range.end - range.start).into(),
            ));
        }
        Value::List(elements) => elements.iter_mut().for_each(|it| borrow_from(image, it)),
        Value::Record(members) | Value::Variant(_, members) => {
            members.0.iter_mut().for_each(|(_, it)| borrow_from(image, it));
        }
        _ => {}
    }
}
