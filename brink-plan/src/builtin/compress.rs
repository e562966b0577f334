//! The compressing functions, with settings fixed so that equal data gives equal bytes.

use std::io::{self, Write};

use flate2::write::{DeflateEncoder, GzEncoder, ZlibEncoder};
use flate2::{Compression, GzBuilder};
use lz4_flex::frame::{BlockMode, BlockSize, FrameEncoder, FrameInfo};

/// An encoder's choices may depend on how its input is cut, so it always gets blocks of this size.
const BLOCK: usize = 64 * 1024;
/// An image is compressed once and then takes up flash for good.
const LEVEL: Compression = Compression::best();
/// RFC 1952's code for an unknown operating system.
const ANY_SYSTEM: u8 = 255;

pub(super) struct Compressor {
    encoder: Box<dyn Encoder>,
    block: Vec<u8>,
    /// The first failure, kept for `finish`.
    status: io::Result<()>,
}

impl Compressor {
    pub(super) fn deflate() -> Self {
        Self::new(DeflateEncoder::new(Vec::new(), LEVEL))
    }

    pub(super) fn zlib() -> Self {
        Self::new(ZlibEncoder::new(Vec::new(), LEVEL))
    }

    pub(super) fn gzip() -> Self {
        Self::new(GzBuilder::new().mtime(0).operating_system(ANY_SYSTEM).write(Vec::new(), LEVEL))
    }

    pub(super) fn lz4() -> Self {
        // Small independent blocks ask the least of a decoder; U-Boot's takes no linked ones.
        let frame = FrameInfo::new()
            .block_size(BlockSize::Max64KB)
            .block_mode(BlockMode::Independent)
            .content_checksum(true);
        Self::new(FrameEncoder::with_frame_info(frame, Vec::new()))
    }

    fn new(encoder: impl Encoder + 'static) -> Self {
        Self { encoder: Box::new(encoder), block: Vec::new(), status: Ok(()) }
    }

    pub(super) fn update(&mut self, mut bytes: &[u8]) {
        while !bytes.is_empty() {
            let (head, rest) = bytes.split_at(bytes.len().min(BLOCK - self.block.len()));
            self.block.extend_from_slice(head);
            if self.block.len() == BLOCK {
                self.encode_block();
            }
            bytes = rest;
        }
    }

    pub(super) fn output_len(&self) -> usize {
        self.encoder.output().len()
    }

    pub(super) fn finish(mut self) -> Result<Vec<u8>, String> {
        self.encode_block();
        let output = self.status.and_then(|()| self.encoder.into_output());
        output.map_err(|error| format!("compression failed: {error}"))
    }

    fn encode_block(&mut self) {
        if self.status.is_ok() {
            self.status = self.encoder.write_all(&self.block);
        }
        self.block.clear();
    }
}

trait Encoder: Write + Send {
    fn output(&self) -> &[u8];
    fn into_output(self: Box<Self>) -> io::Result<Vec<u8>>;
}

macro_rules! encoder {
    ($($encoder:ident),*) => {$(
        impl Encoder for $encoder<Vec<u8>> {
            fn output(&self) -> &[u8] {
                self.get_ref()
            }

            fn into_output(self: Box<Self>) -> io::Result<Vec<u8>> {
                self.finish().map_err(io::Error::other)
            }
        }
    )*};
}

encoder!(DeflateEncoder, ZlibEncoder, GzEncoder, FrameEncoder);
