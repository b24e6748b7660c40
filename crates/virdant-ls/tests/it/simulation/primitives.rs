//! Where a design meets the world outside: hand-written cells, boards and tristate lines.

use expect_test::expect;

use super::check;

#[test]
#[ignore = "needs Icarus Verilog; run by `cargo xtask test`"]
fn parameters_reach_a_hand_written_module() {
    check(
        r#"
//- virdant.toml
//- src/top.vir
@cell("probe")
@parameter("NUMBER", 7)
@parameter("FLAG")
@parameter("TEXT", "plain")
ext mod Probe {}

export mod Top {
    mod defaults of Probe

    @parameter("NUMBER", 0x1_0000_0000_0000_0001)
    @parameter("FLAG", true)
    @parameter("table", 0b101)
    mod numbers of Probe

    @parameter("NUMBER", 0xffff_ffff)
    @parameter("FLAG", false)
    @parameter("TEXT", "\"), .X(\\ `a %d // /* \t\n\x7f\351é")
    mod text of Probe
}
//- tb.v
module probe #(parameter NUMBER = 0, FLAG = 2, TEXT = "", \table = 0) ();
    task show;
        $display("%0d, %0d in %0d bits, %0d, %h", NUMBER, FLAG, $bits(FLAG), \table , TEXT);
    endtask
endmodule

module tb;
    Top dut ();
    initial begin
        dut.defaults.show;
        dut.numbers.show;
        dut.text.show;
    end
endmodule
"#,
        expect![[r#"
            7, 2 in 32 bits, 0, 706c61696e
            18446744073709551617, 1 in 1 bits, 5, 706c61696e
            4294967295, 0 in 1 bits, 0, 22292c202e58285c206061202564202f2f202f2a20090a7fe9c3a9
        "#]],
    );
}

#[test]
#[ignore = "needs Icarus Verilog; run by `cargo xtask test`"]
fn a_board_adds_its_pins_and_a_library_cell_has_its_vendor_name() {
    check(
        r#"
import ice40

export mod Top for ice40::IceStick {
    outgoing led2 : Bit
    incoming clock : Clock

    mod ram of ice40::SbSpram256ka {
        it.ADDRESS := 0x1234
        it.DATAIN := 0x8001
        it.MASKWREN := 0b1010
        it.WREN := true
        it.CHIPSELECT := true
        it.CLOCK := clock
        it.STANDBY := false
        it.SLEEP := false
        it.POWEROFF := true
    }
    led2 := ram.DATAOUT == 0x8001
}
//- tb.v
module SB_SPRAM256KA (
    input [13:0] ADDRESS, input [15:0] DATAIN, input [3:0] MASKWREN,
    input WREN, CHIPSELECT, CLOCK, STANDBY, SLEEP, POWEROFF, output reg [15:0] DATAOUT
);
    always @(posedge CLOCK) begin
        $display("%h %b %b", ADDRESS, MASKWREN, {WREN, CHIPSELECT, STANDBY, SLEEP, POWEROFF});
        DATAOUT <= DATAIN;
    end
endmodule

module tb;
    reg clock = 0;
    Top dut (.clock(clock), .uart_rx(1'b1), .flash_miso(1'b0));
    initial begin
        #1 clock = 1;
        #1 $display("%b", {dut.uart_tx, dut.flash_cs, dut.flash_clk, dut.flash_mosi});
        $display("%b", {dut.led1, dut.led2, dut.led3, dut.led4, dut.led5});
    end
endmodule
"#,
        expect![[r#"
            1234 1010 11001
            1111
            01000
        "#]],
    );
}

#[test]
#[ignore = "needs Icarus Verilog; run by `cargo xtask test`"]
fn omitted_pins_follow_the_declared_ones_with_their_defaults() {
    check(
        r#"
platform Board {
    outgoing status : Valid[Word[2]] default @Invalid
    incoming button : Bit
    outgoing digits : Word[4] default 3w4 + 6
    outgoing level : Word[3] default 1
}

export mod Top for Board {
    outgoing level : Word[3]
    level := 6
}
//- tb.v
module tb;
    wire [2:0] level, status;
    wire [3:0] digits;
    Top dut (level, status, 1'b0, digits);
    initial $strobe("%0d %b %0d", level, status, digits);
endmodule
"#,
        expect!["6 011 9\n"],
    );
}

#[test]
#[ignore = "needs Icarus Verilog; run by `cargo xtask test`"]
fn strong_drivers_beat_weak_ones_across_joined_lines() {
    check(
        r#"
mod Device {
    incoming enable : Bit
    incoming value : Word[4]
    bus pins : Word[4]
    outgoing seen : Word[4]

    if { when enable { pins #= value } }
    seen := tap pins
}

export mod Top {
    incoming enable : Word[3]
    bus pins : Word[4]

    net shared : Word[4]
    shared #=# pins
    if { when enable[2] { shared #- 0b1111 } }

    mod one of Device { it.enable := enable[0] it.value := 0b0011 it.pins #=# shared }
    mod other of Device { it.enable := enable[1] it.value := 0b0101 }
    shared #=# other.pins
}
//- tb.v
module tb;
    reg [2:0] enable;
    reg [3:0] outside;
    wire [3:0] pins = outside;
    Top dut (.enable(enable), .pins(pins));

    task show(input [8*10:1] label, input [2:0] enabled, input [3:0] driven);
        begin
            {enable, outside} = {enabled, driven};
            #1 $display("%0s: %b %b %b", label, pins, dut.one.seen, dut.other.seen);
        end
    endtask

    initial begin
        show("floating", 3'b000, 4'bzzzz);
        show("pulled up", 3'b100, 4'bzzzz);
        show("one", 3'b101, 4'bzzzz);
        show("other", 3'b110, 4'bzzzz);
        show("clash", 3'b111, 4'bzzzz);
        show("outside", 3'b100, 4'b0zz0);
    end
endmodule
"#,
        expect![[r#"
            floating: zzzz zzzz zzzz
            pulled up: 1111 1111 1111
            one: 0011 0011 0011
            other: 0101 0101 0101
            clash: 0xx1 0xx1 0xx1
            outside: 0110 0110 0110
        "#]],
    );
}

#[test]
#[ignore = "needs Icarus Verilog; run by `cargo xtask test`"]
fn only_the_arm_that_is_taken_drives_a_line() {
    check(
        r#"
export mod Top {
    incoming code : Word[3]
    bus first : Word[3]
    bus second : Word[3]

    if {
        when code == 0 { }
        when code < 2 { first #= code + 1 }
        when code < 6 match code {
            with 2 { first #= 7 }
            with 3 { second #= 3 }
            with 4 { first #- 4 second #= 4 }
        }
        else { second #= match code { with 6 => 1 with 7 => 2 else => 0 } }
    }
}
//- tb.v
module tb;
    reg [2:0] code = 0;
    Top dut (.code(code));
    initial repeat (8) begin
        #1 $display("%0d: %b %b", code, dut.first, dut.second);
        code = code + 1;
    end
endmodule
"#,
        expect![[r#"
            0: zzz zzz
            1: 010 zzz
            2: 111 zzz
            3: zzz 011
            4: 100 100
            5: zzz zzz
            6: zzz 001
            7: zzz 010
        "#]],
    );
}
