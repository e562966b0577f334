//! The cryptographic hashes, from RustCrypto.

use sha2::Digest as _;

use super::{Digest, DigestFault};

macro_rules! hash {
    ($name:ident, $inner:ty, $len:literal, $doc:literal) => {
        #[doc = $doc]
        #[derive(Clone, Default)]
        pub struct $name($inner);

        impl $name {
            /// Starts with no data.
            #[inline]
            pub fn new() -> Self {
                Self::default()
            }
        }

        impl Digest for $name {
            type Output = [u8; $len];

            #[inline]
            fn update(&mut self, bytes: &[u8]) {
                self.0.update(bytes);
            }

            #[inline]
            fn finish(self) -> Result<[u8; $len], DigestFault> {
                Ok(self.0.finalize().into())
            }
        }
    };
}

hash!(Md5, md5::Md5, 16, "MD5 (RFC 1321).");
hash!(Sha1, sha1::Sha1, 20, "SHA-1 (FIPS 180-4).");
hash!(Sha256, sha2::Sha256, 32, "SHA-256 (FIPS 180-4).");
hash!(Sha384, sha2::Sha384, 48, "SHA-384 (FIPS 180-4).");
hash!(Sha512, sha2::Sha512, 64, "SHA-512 (FIPS 180-4).");
