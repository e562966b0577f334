//! Interrupt service routines.

use crate::compile;
use crate::machine::Machine;

#[test]
fn an_interrupt_may_come_after_any_instruction() {
    let source = "
        constant vector: &&isr = mem.as-pointer(0xfffe)
        let mut ticks: u16 = 0
        let mut faults: u8 = 0
        let mut via: &fun(i16, i16) -> i16 = &shared
        fun shared(a: i16, b: i16) -> i16
          let parts: [i16; 2] = [a * b, a / b]
          let mut sum: i16 = 0
          for part: i16 in &parts do sum += part end
          return sum
        endfun
        isr tick
          ticks += 1
          if via(-50, 7) == -357 then return end
          faults = 1
        endisr
        fun main()
          @vector = &tick
          @out = 0
          @out16 = u16(shared(300, 11) + via(20, 3))
          @out = faults
          @out = u8(ticks > 300)
        endfun";
    let mut machine = Machine::with_prg(&compile(source).link_prg().unwrap());
    while !machine.has_returned() {
        if !machine.cpu.memory.output.is_empty() {
            machine.interrupt(0xFFFE);
        }
        machine.step();
    }
    let [low, high] = (3327u16 + 66).to_le_bytes();
    assert_eq!(machine.run(), [0, low, high, 0, 1]);
}

#[test]
fn a_loop_sees_what_an_interrupt_writes() {
    let source = "
        constant vector: &u16 = mem.as-pointer(0xfffa)
        let mut done: bool = true
        isr finish done = true endisr
        fun main()
          @vector = mem.as-address(&finish)
          done = false
          while not done do end
          @out = 1
        endfun";
    let mut machine = Machine::with_prg(&compile(source).link_prg().unwrap());
    (0..100).for_each(|_| machine.step());
    assert!(machine.cpu.memory.output.is_empty());
    machine.interrupt(0xFFFA);
    assert_eq!(machine.run(), [1]);
}
