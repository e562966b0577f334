//! Builds files that the crate's writer never would, with CRCs that are right.

pub struct RawFile {
    bytes: Vec<u8>,
    chain: Vec<u8>,
}

impl RawFile {
    pub fn new() -> Self {
        Self { bytes: b"\x93Blm\r\n\x1a\n............".to_vec(), chain: vec![0; 12] }
    }

    /// Appends `bytes`, and gives a pointer to them.
    pub fn append(&mut self, bytes: &[u8]) -> Vec<u8> {
        let pointer = pointer(self.bytes.len(), bytes.len() as i32, crc32fast::hash(bytes));
        self.bytes.extend(bytes);
        pointer
    }

    /// Likewise, with a negative length.
    pub fn append_as_compressed(&mut self, bytes: &[u8]) -> Vec<u8> {
        let mut pointer = self.append(bytes);
        pointer[4..8].copy_from_slice(&(-(bytes.len() as i32)).to_le_bytes());
        pointer
    }

    /// `name` is all of the entry behind its pointers.
    pub fn entry(&mut self, data_pointer: &[u8], name: &[u8]) {
        self.chain = self.append(&[data_pointer, &self.chain, name].concat());
    }

    pub fn symbol(&mut self, name: &str, keys: &[&[u8]]) {
        let data = self.append(&tagged(b"Sy", keys));
        self.entry(&data, &string(name.as_bytes()));
    }

    pub fn finish(mut self) -> Vec<u8> {
        self.bytes[8..20].copy_from_slice(&self.chain);
        self.bytes
    }
}

pub fn pointer(offset: usize, length: i32, crc: u32) -> Vec<u8> {
    [offset as u32, length as u32, crc].map(u32::to_le_bytes).concat()
}

/// A union. Each of `keys` includes its value.
pub fn tagged(tag: &[u8; 2], keys: &[&[u8]]) -> Vec<u8> {
    [&tag[..], &(keys.len() as u16).to_le_bytes(), &keys.concat()].concat()
}

pub fn key(key: &[u8; 2], value: &[u8]) -> Vec<u8> {
    [key, value].concat()
}

pub fn string(bytes: &[u8]) -> Vec<u8> {
    [&(bytes.len() as i32).to_le_bytes(), bytes].concat()
}

pub fn compressed_string(bytes: &[u8]) -> Vec<u8> {
    let stored = zlib(bytes);
    [&(-(stored.len() as i32)).to_le_bytes(), &stored[..]].concat()
}

pub fn zlib(bytes: &[u8]) -> Vec<u8> {
    miniz_oxide::deflate::compress_to_vec_zlib(bytes, 6)
}
