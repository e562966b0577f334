//! The methods that write an image, each to a target of its own.

use crate::code::code;
use crate::generate::Context;
use crate::host::Support;
use proc_macro2::TokenStream;

/// `verbatim` is the number of loops that `parse` takes from the image.
pub fn generate(cx: &Context, verbatim: usize) -> TokenStream {
    let (support, signatures) = (cx.origin.host.support, cx.plan.signatures().count());
    let mut unread = TokenStream::new();
    unread.extend((signatures > 0).then(|| code!(, [&[]; #signatures])));
    unread.extend((verbatim > 0).then(|| code!(, [__brink::Stored(0, 0); #verbatim])));
    let to_vec = (support >= Support::Alloc).then_some(code! {
        /// The image.
        ///
        /// # Errors
        /// A check fails for these inputs, or memory is short.
        #[inline]
        pub fn to_vec(&self) -> __brink::Result<__brink::Vec<u8>, __brink::Error> {
            let mut __out = __brink::IntoVec::new();
            self.__build(&mut __out #unread)?;
            __brink::Ok(__out.into_vec())
        }
    });
    let write_to = (support >= Support::Std).then_some(code! {
        /// Streams the image to `writer`, and gives its size. It does not flush.
        ///
        /// # Errors
        /// A check fails for these inputs, in which case nothing is written; or the writer fails.
        pub fn write_to(&self, writer: impl __brink::Write) -> __brink::Result<usize, __brink::Error> {
            let mut __out = __brink::IntoWriter::new(writer);
            let __size = self.__build(&mut __out #unread)?;
            __out.finish()?;
            __brink::Ok(__size)
        }
    });
    code! {
        /// The size of the image in bytes.
        ///
        /// # Errors
        /// A check that the size depends on, or that needs no function, fails for these inputs.
        #[inline]
        pub fn size(&self) -> __brink::Result<usize, __brink::Error> {
            self.__build(&mut __brink::Measure #unread)
        }

        /// Writes the image to the front of `buffer`, and gives its size.
        ///
        /// # Errors
        /// A check fails for these inputs, or the buffer is too small. Nothing is written then.
        #[inline]
        pub fn write_into(&self, buffer: &mut [u8]) -> __brink::Result<usize, __brink::Error> {
            self.__build(&mut __brink::IntoSlice(buffer) #unread)
        }

        /// Hands the image to `write` in blocks, each with its offset, and gives its size.
        ///
        /// # Errors
        /// A check fails for these inputs, in which case nothing is written; or `write` fails.
        pub fn write_with<__E>(
            &self,
            write: impl ::core::ops::FnMut(usize, &[u8]) -> __brink::Result<(), __E>,
        ) -> __brink::Result<usize, __brink::StorageError<__E>> {
            let mut __out = __brink::IntoBlocks::new(write);
            let __built = self.__build(&mut __out #unread);
            __out.finish(__built)
        }

        #to_vec #write_to
    }
}
