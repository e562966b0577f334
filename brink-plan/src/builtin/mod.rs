//! The functions of `std::`: their names, what they yield, and how to run one.

mod catalogue;
#[cfg(feature = "compress")]
mod compress;
mod crc_model;
mod crc_params;
mod crc_table;
mod running;

pub use crc_params::CrcParams;
pub(crate) use running::Finished;
pub use running::Running;

/// A built-in function.
#[derive(Clone, Debug, PartialEq)]
pub enum Builtin {
    /// CRC-32/ISO-HDLC.
    Crc32,
    /// CRC-32/ISCSI.
    Crc32c,
    /// The CRC unit of an STM32, fed little-endian words.
    Crc32Stm32,
    /// Adler-32.
    Adler32,
    /// The XOR of all bytes.
    Xor,
    /// The wrapping sum of all bytes.
    Sum8,
    /// The wrapping sum of little-endian 16-bit words.
    Sum16,
    /// The wrapping sum of little-endian 32-bit words.
    Sum32,
    /// The checksum byte of an Espressif image.
    EspChecksum,
    /// The Internet checksum of RFC 1071.
    InetChecksum,
    /// The bytes of a GUID, from its text.
    Guid,
    /// Any CRC of up to 64 bits.
    Crc(CrcParams),
    /// MD5.
    Md5,
    /// SHA-1.
    Sha1,
    /// SHA-256.
    Sha256,
    /// SHA-384.
    Sha384,
    /// SHA-512.
    Sha512,
    /// A raw DEFLATE stream.
    Deflate,
    /// A zlib stream.
    Zlib,
    /// A gzip member with no name and no time.
    Gzip,
    /// An LZ4 frame.
    Lz4,
}

/// The kind and size of a function's result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Yield {
    /// An unsigned integer.
    Integer {
        /// Its own width, at which `wr` writes it.
        bytes: u8,
    },
    /// This many bytes.
    Fixed(usize),
    /// Bytes whose number depends on the data.
    Variable,
}

impl Builtin {
    /// The name of every function, sorted, without `std::`.
    pub const NAMES: &[&str] = &[
        "adler32",
        "crc",
        "crc32",
        "crc32_stm32",
        "crc32c",
        "deflate",
        "esp_checksum",
        "guid",
        "gzip",
        "inet_checksum",
        "lz4",
        "md5",
        "sha1",
        "sha256",
        "sha384",
        "sha512",
        "stride",
        "sum16",
        "sum32",
        "sum8",
        "swap",
        "xor",
        "zlib",
    ];

    /// The function with this name. There is none for `crc`, which needs its [`CrcParams`], and
    /// none for `swap` and `stride`, which compute nothing.
    pub fn named(name: &str) -> Option<Builtin> {
        Some(match name {
            "adler32" => Self::Adler32,
            "crc32" => Self::Crc32,
            "crc32_stm32" => Self::Crc32Stm32,
            "crc32c" => Self::Crc32c,
            "deflate" => Self::Deflate,
            "esp_checksum" => Self::EspChecksum,
            "guid" => Self::Guid,
            "gzip" => Self::Gzip,
            "inet_checksum" => Self::InetChecksum,
            "lz4" => Self::Lz4,
            "md5" => Self::Md5,
            "sha1" => Self::Sha1,
            "sha256" => Self::Sha256,
            "sha384" => Self::Sha384,
            "sha512" => Self::Sha512,
            "sum16" => Self::Sum16,
            "sum32" => Self::Sum32,
            "sum8" => Self::Sum8,
            "xor" => Self::Xor,
            "zlib" => Self::Zlib,
            _ => return None,
        })
    }

    /// The hash that Delbin's `@hash("name", ..)` means. Case and `-_/` do not matter.
    pub fn hash_named(name: &str) -> Result<Builtin, String> {
        match Self::named(&catalogue::folded(name).collect::<String>()) {
            Some(hash) if matches!(hash.yields(), Yield::Fixed(_)) && hash != Self::Guid => {
                Ok(hash)
            }
            _ => Err(format!(
                "unknown hash {name:?}; the hashes are md5, sha1, sha256, sha384 and sha512"
            )),
        }
    }

    /// Its name, without `std::`.
    pub fn name(&self) -> &'static str {
        match self {
            Self::Adler32 => "adler32",
            Self::Crc(_) => "crc",
            Self::Crc32 => "crc32",
            Self::Crc32Stm32 => "crc32_stm32",
            Self::Crc32c => "crc32c",
            Self::Deflate => "deflate",
            Self::EspChecksum => "esp_checksum",
            Self::Guid => "guid",
            Self::Gzip => "gzip",
            Self::InetChecksum => "inet_checksum",
            Self::Lz4 => "lz4",
            Self::Md5 => "md5",
            Self::Sha1 => "sha1",
            Self::Sha256 => "sha256",
            Self::Sha384 => "sha384",
            Self::Sha512 => "sha512",
            Self::Sum16 => "sum16",
            Self::Sum32 => "sum32",
            Self::Sum8 => "sum8",
            Self::Xor => "xor",
            Self::Zlib => "zlib",
        }
    }

    /// The kind and size of its result.
    pub fn yields(&self) -> Yield {
        match self {
            Self::Xor | Self::Sum8 | Self::EspChecksum => Yield::Integer { bytes: 1 },
            Self::Sum16 | Self::InetChecksum => Yield::Integer { bytes: 2 },
            Self::Crc32 | Self::Crc32c | Self::Crc32Stm32 | Self::Adler32 | Self::Sum32 => {
                Yield::Integer { bytes: 4 }
            }
            Self::Crc(params) => Yield::Integer { bytes: params.width().div_ceil(8) },
            Self::Md5 | Self::Guid => Yield::Fixed(16),
            Self::Sha1 => Yield::Fixed(20),
            Self::Sha256 => Yield::Fixed(32),
            Self::Sha384 => Yield::Fixed(48),
            Self::Sha512 => Yield::Fixed(64),
            Self::Deflate | Self::Zlib | Self::Gzip | Self::Lz4 => Yield::Variable,
        }
    }

    /// Whether it has a result of fixed size for any data.
    pub fn cannot_fail(&self) -> bool {
        let reads_words = matches!(self, Self::Sum16 | Self::Sum32 | Self::Crc32Stm32);
        !reads_words
            && !matches!(self, Self::EspChecksum | Self::Guid)
            && self.yields() != Yield::Variable
    }

    /// Starts a run with no data. Only `esp_checksum` reads `offset`.
    ///
    /// It fails only for compression, when the cargo feature `compress` is off.
    pub fn start(&self, offset: u64) -> Result<Running, String> {
        Running::start(self, offset)
    }
}
