//! A factory line stamps 100,000 serial numbers with one compiled `Program`.

use brink::{Compiler, Inputs};

/// A real line would load this from a file, so that a new product needs no new tool.
const LAYOUT: &str = r#"
    strict;
    input serial: u32;
    input batch: str;

    section label { wrs batch; set_sec 12; }
    section record {
        wrs "UNIT";
        wr32 serial;
        wr label;
        crc: wr32 std::crc32(record[..crc]);
    }
    output record 0x1FFF_7000;
"#;

fn main() -> Result<(), brink::Error> {
    const UNITS: u32 = 100_000;
    let program = Compiler::new().compile(LAYOUT)?;
    for serial in 1..=UNITS {
        let record =
            program.build(&Inputs::new().set("serial", serial).set("batch", "2026-W51"))?;
        // Here the record would go to the programmer.
        if serial == 1 || serial == UNITS {
            println!("unit {serial:>6} at {:#X}: {:02X?}", record.base_addr(), &record[..]);
        }
    }
    Ok(())
}
