//! One run of a built-in function over data that arrives in pieces.

use brink_runtime::digest::{self, Digest};
use brink_runtime::text::Guid;

#[cfg(feature = "compress")]
use super::compress::Compressor;
use super::crc_params::RunningCrc;
use super::{Builtin, Yield};

/// A built-in function that has seen part of its data.
pub struct Running {
    state: State,
    yields: Yield,
}

impl Running {
    #[inline]
    pub(super) fn start(function: &Builtin, offset: u64) -> Result<Self, String> {
        let state = match function {
            Builtin::Crc32 => State::Crc32(digest::Crc32::new()),
            Builtin::Crc(params) if params.is_crc32() => State::Crc32(digest::Crc32::new()),
            Builtin::Crc(params) => State::Crc(params.start()),
            Builtin::Crc32c => State::Crc32c(digest::Crc32c::new()),
            Builtin::Crc32Stm32 => State::Crc32Stm32(digest::Crc32Stm32::new()),
            Builtin::Adler32 => State::Adler32(digest::Adler32::new()),
            Builtin::Xor => State::Xor(digest::Xor::new()),
            Builtin::Sum8 => State::Sum8(digest::Sum8::new()),
            Builtin::Sum16 => State::Sum16(digest::Sum16::new()),
            Builtin::Sum32 => State::Sum32(digest::Sum32::new()),
            Builtin::EspChecksum => State::EspChecksum(digest::EspChecksum::new(offset)),
            Builtin::InetChecksum => State::InetChecksum(digest::InetChecksum::new()),
            Builtin::Guid => State::Guid(Guid::new()),
            Builtin::Md5 => State::Md5(digest::Md5::new()),
            Builtin::Sha1 => State::Sha1(digest::Sha1::new()),
            Builtin::Sha256 => State::Sha256(digest::Sha256::new()),
            Builtin::Sha384 => State::Sha384(digest::Sha384::new()),
            Builtin::Sha512 => State::Sha512(digest::Sha512::new()),
            #[cfg(feature = "compress")]
            Builtin::Deflate => State::Compress(Compressor::deflate()),
            #[cfg(feature = "compress")]
            Builtin::Zlib => State::Compress(Compressor::zlib()),
            #[cfg(feature = "compress")]
            Builtin::Gzip => State::Compress(Compressor::gzip()),
            #[cfg(feature = "compress")]
            Builtin::Lz4 => State::Compress(Compressor::lz4()),
            #[cfg(not(feature = "compress"))]
            Builtin::Deflate | Builtin::Zlib | Builtin::Gzip | Builtin::Lz4 => {
                return Err(format!(
                    "`std::{}` needs the cargo feature `compress`; turn it on for brink-dsl",
                    function.name()
                ));
            }
        };
        Ok(Self { state, yields: function.yields() })
    }

    /// Takes the next bytes. Where the data is cut into pieces makes no difference.
    pub fn update(&mut self, bytes: &[u8]) {
        self.state.update(bytes);
    }

    /// How many compressed bytes it holds so far; 0 for a checksum or a hash.
    pub fn output_len(&self) -> usize {
        match &self.state {
            #[cfg(feature = "compress")]
            State::Compress(compressor) => compressor.output_len(),
            _ => 0,
        }
    }

    /// Gives the result. An integer is little-endian, at its own width.
    pub fn finish(self) -> Result<Vec<u8>, String> {
        Ok(match (self.state.finish()?, self.yields) {
            (Finished::Integer(value), Yield::Integer { bytes }) => {
                value.to_le_bytes()[..bytes.into()].into()
            }
            (Finished::Integer(value), _) => value.to_le_bytes().into(),
            (Finished::Bytes(bytes), _) => bytes,
        })
    }

    /// Like [`finish`](Self::finish), without an allocation for an integer.
    #[inline]
    pub(crate) fn into_result(self) -> Result<Finished, String> {
        self.state.finish()
    }
}

pub(crate) enum Finished {
    Integer(u64),
    Bytes(Vec<u8>),
}

/// Declares `State`: an enum, not a boxed trait object, so that a digest starts with no allocation.
macro_rules! state {
    ($($variant:ident($digest:ty) => $encode:ident,)*) => {
        enum State {
            $($variant($digest),)*
            #[cfg(feature = "compress")]
            Compress(Compressor),
        }

        impl State {
            fn update(&mut self, bytes: &[u8]) {
                match self {
                    $(Self::$variant(digest) => digest.update(bytes),)*
                    #[cfg(feature = "compress")]
                    Self::Compress(compressor) => compressor.update(bytes),
                }
            }

            #[inline]
            fn finish(self) -> Result<Finished, String> {
                match self {
                    $(Self::$variant(digest) => digest.finish().map($encode).map_err(|fault| fault.to_string()),)*
                    #[cfg(feature = "compress")]
                    Self::Compress(compressor) => compressor.finish().map(Finished::Bytes),
                }
            }
        }
    };
}

state! {
    Crc32(digest::Crc32) => integer,
    Crc32c(digest::Crc32c) => integer,
    Crc32Stm32(digest::Crc32Stm32) => integer,
    Crc(RunningCrc) => integer,
    Adler32(digest::Adler32) => integer,
    Xor(digest::Xor) => integer,
    Sum8(digest::Sum8) => integer,
    Sum16(digest::Sum16) => integer,
    Sum32(digest::Sum32) => integer,
    EspChecksum(digest::EspChecksum) => integer,
    InetChecksum(digest::InetChecksum) => integer,
    Guid(Guid) => array,
    Md5(digest::Md5) => array,
    Sha1(digest::Sha1) => array,
    Sha256(digest::Sha256) => array,
    Sha384(digest::Sha384) => array,
    Sha512(digest::Sha512) => array,
}

fn integer(value: u64) -> Finished {
    Finished::Integer(value)
}

fn array<const N: usize>(bytes: [u8; N]) -> Finished {
    Finished::Bytes(bytes.into())
}
