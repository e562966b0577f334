//! Arrays, strings, pointers and slices.

use crate::run_main;

#[test]
fn indices_start_at_the_lower_bound() {
    let top = "
        let low: [u8; 3 to 7] = [30, 40, 50, 60]
        let high: [u16; 60000 to 60002] = [0x0102, 0x0304]
        let edge: [u8; 254 to 256] = [8, 9]";
    let body = "
        @out = low[3]
        for i: u8 in low.range do @out = i @out = low[i] end
        for i: u16 in high.range do @out16 = high[i] end
        for i: u8 in edge.range do @out = edge[i] end
        let slice: &[u8] = &low
        @out = slice[0] @out16 = slice.length";
    assert_eq!(run_main(top, body), [30, 3, 30, 4, 40, 5, 50, 6, 60, 2, 1, 4, 3, 8, 9, 30, 4, 0]);
}

#[test]
fn rows_of_every_size_in_every_home() {
    for (ty, length) in
        [("u8", 256), ("u8", 300), ("u16", 128), ("u24", 85), ("u24", 86), ("u32", 99)]
    {
        let array = format!("let mut a: [{ty}; {length}] = [7; {length}]");
        let fixed = format!("constant a: [{ty}; {length}] = mem.as-constant-array(0xc0f0)");
        let slice = format!("let a: &[{ty}] = mem.as-slice(0xc0f0, {length})");
        let known = format!("constant a: &[{ty}] = mem.as-slice(0xc0f0, {length})");
        let work = format!(
            "for i: u16 in a.range do a[i] = {ty}(i) end
             for i: u8 in 0 to 80 do a[i] += 1 end
             a[{length} - 1] = 0
             for x: u32 in a do @out = u8(x) end"
        );
        let mut expected = Vec::from_iter((0..length).map(|i| (i + u32::from(i < 80)) as u8));
        expected[length as usize - 1] = 0;
        for home in [array, fixed, slice, known] {
            assert_eq!(run_main(&home, &work), expected, "{home}");
            assert_eq!(run_main("", &format!("{home} {work}")), expected, "local {home}");
        }
    }
}

#[test]
fn strings_are_their_bytes() {
    let top = "let text: [u8; 6] = \"a\\n\\\"\\\\\nZ\" fun show(s: &[u8]) for c: u8 in s do @out = c end endfun";
    let body = r#"
        let mut local: [u8; 5] = "hello"
        local[0] = 106
        show(&text) show(&local) show("12") show(&"") for c: u8 in "34" do @out = c end"#;
    assert_eq!(run_main(top, body), b"an\"\\\nZjello1234");
}

#[test]
fn arrays_nest_and_are_copied() {
    let top = "let mut grid: [[u16; 1 to 3]; 3] = [[1, 2], [3, 4], [5, 6]] let none: [u8; 0] = []";
    let body = "
        let before: [[u16; 1 to 3]; 3] = grid
        for y: u8 in grid.range do for x: u8 in grid[y].range do grid[y][x] += u16(y) * 10 end end
        let mut last: u8 = 2
        grid[0] = grid[last]
        let pair: [u16; 2] = [before[last][1], u16(last)]
        for row: [u16; 1 to 3] in grid do for n: u16 in row do @out = u8(n) end end
        for n: u16 in pair do @out = u8(n) end
        let rows: &[[u16; 1 to 3]] = &grid
        @out = u8(rows[last - 1][last])
        let nothing: [u8; 0] = []
        for n: u8 in none do @out = 99 end for n: u8 in &nothing do @out = 99 end";
    assert_eq!(run_main(top, body), [25, 26, 13, 14, 25, 26, 5, 2, 14]);
}

#[test]
fn an_empty_array_has_an_address() {
    let top = "
        fun same(a: [u8; 0]) -> [u8; 0] @out = u8((&a).length) return a endfun
        fun kept() let a: [u8; 0] = [] let stash s: &[u8] = &a @out = u8(s.length) endfun";
    assert_eq!(run_main(top, "same(same(\"\")) kept()"), [0, 0, 0]);
}

#[test]
fn a_local_array_gets_its_values_each_time() {
    let body = "
        for round: u8 in 0 to 2 do
          let mut a: [u8; 6] = [1, 2, 3, 4, 5, 6]
          let mut b: [u16; 200] = [u16(round) + 0x100; 200]
          let stash c: [u8; 2] = [7, 8]
          @out = a[5] @out16 = b[199] @out = c[1]
          a[5] = 0 b[199] = 0 c[1] += 1
        end";
    assert_eq!(run_main("", body), [6, 0, 1, 8, 6, 1, 1, 9]);
}

#[test]
fn pointers() {
    let top = "
        let mut a: [u16; 3] = [1, 2, 3]
        let second: &u16 = &a[1]
        let cells: [mut u8; 2] = [0, 0]
        let names: [&[u8]; 2] = [\"ab\", \"cde\"]
        constant third: u16 = mem.as-address(&a) + 4
        fun swap(x: &mut u16, y: &u16) let t: u16 = @x @x = @y @y = t endfun";
    let body = "
        let mut local: u16 = 0x0908
        swap(&local, second)
        let mut p: &u16 = &local
        let pp: &&u16 = &p
        @out16 = @@pp
        @pp = mem.as-pointer(third)
        @out16 = @p @out16 = a[1]
        @out = u8(p == &a[2]) @out = u8(p != second)
        @out16 = mem.as-address(p) - mem.as-address(&a[0])
        cells[1] = 5 @out = cells[1]
        for name: &[u8] in names do @out = name[name.length - 1] end
        for i: u8 in 6 to 7 do let at: &u8 = &i @out = @at end
        @mem.as-pointer(0xdf00) = 77";
    assert_eq!(run_main(top, body), [2, 0, 3, 0, 8, 9, 1, 1, 4, 0, 5, b'b', b'e', 6, 77]);
}

#[test]
fn a_pointer_walks_a_list_across_calls() {
    let top = "
        let mut nodes: [u16; 6] = [0, 30, 0, 10, 0, 20]
        let mut show: &fun(u16) = &print
        fun print(n: u16) @out = u8(n) endfun";
    for call in ["print", "show"] {
        let body = format!(
            "nodes[2] = mem.as-address(&nodes[4]) nodes[4] = mem.as-address(&nodes)
             let mut p: &u16 = &nodes[2]
             while p != mem.as-pointer(0) do
               let value: &u16 = mem.as-pointer(mem.as-address(p) + 2)
               {call}(@value) @value += 1 {call}(@value)
               p = mem.as-pointer(@p)
             end"
        );
        assert_eq!(run_main(top, &body), [10, 11, 20, 21, 30, 31]);
    }
}

#[test]
fn an_assignment_may_read_its_own_target() {
    let top = "let mut g: u32 = 0x01020304 let t: [u16; 3] = [0x0102, 0, 0x0201]";
    let body = "
        g = g << 8 @out32 = g
        let mut x: u32 = g
        x = x >> 8 bitor 0 @out32 = x
        x = (x << 16) + x @out32 = x
        let mut i: u16 = 2
        i = t[i] @out16 = i
        let mut s: &[u8] = mem.as-slice(0x0102, 0x0304)
        s = mem.as-slice(s.length, mem.as-address(s)) @out16 = s.length";
    assert_eq!(run_main(top, body), [0, 4, 3, 2, 4, 3, 2, 0, 4, 3, 6, 3, 1, 2, 2, 1]);
}

#[test]
fn the_top_level_has_no_order() {
    let top = "
        let a: [u8; size] = [first, table[1], u8(table.length)]
        constant size: u8 = first - 1
        let first: u8 = 4
        let table: [u8; 2] = [8, 9]
        let own: &u8 = mem.as-pointer(mem.as-address(&own))";
    let body = "for x: u8 in a do @out = x end @out = u8(@own == u8(mem.as-address(&own)))";
    assert_eq!(run_main(top, body), [4, 9, 2, 1]);
}

#[test]
fn more_variables_than_the_zero_page_holds() {
    let lets: String = (0..90).map(|n| format!("let v{n}: u16 = u16(@out) * 256 + {n} ")).collect();
    let prints: String = (0..90).map(|n| format!("@out16 = v{n} ")).collect();
    let expected = Vec::from_iter((0..90).flat_map(|n| [n, n + 1]));
    assert_eq!(run_main("", &(lets + &prints)), expected);
}
