//! Which ports are taken to be clocks.

use verilog_header::parse;

/// The names of the clocks in a module with these ports and this body.
fn clocks(ports: &str, body: &str) -> String {
    let module = parse(&format!("module m #(N = 1) ({ports}); {body} endmodule")).remove(0);
    let clocks = module.ports.into_iter().filter(|port| port.is_clock);
    let names: Vec<String> = clocks.map(|port| port.name).collect();
    names.join(", ")
}

#[test]
fn by_name() {
    let names = "clk, clock, CLK, clk_i, i_clk, rclk, clk2, CLKA, sysClk, s_axi_aclk, \
                 clk_100mhz, CK, CLKIN1";
    assert_eq!(clocks(&format!("input {names}"), ""), names);
    let others = "clk_en, CLKEN, clkEn, RCLKE, CLOCK_ENABLE, enclk, clk_rst_n, clk_sel, block, ack";
    assert_eq!(clocks(&format!("input {others}"), ""), "");
}

#[test]
fn only_inputs_that_always_have_one_bit() {
    let ports =
        "output clk_a, inout clk_b, input [1:0] clk_c, input [N-1:0] clk_d, input [0:0] clk";
    assert_eq!(clocks(ports, ""), "clk");
}

#[test]
fn by_use() {
    let used = |body| clocks("input c, r, d", body);
    assert_eq!(used("always @(negedge c) q <= d;"), "c");
    assert_eq!(used("always @(posedge c) if (r) q <= 0;"), "c");
    assert_eq!(
        used("always @(posedge c or negedge r) if (!r) q <= 0; else q <= d; assign y = c;"),
        "c"
    );
    assert_eq!(used("always_ff @(posedge r, posedge c) begin p <= d; q <= r ? 0 : d; end"), "c");
    assert_eq!(
        used("always @(posedge c, posedge r, posedge d) if (r) q <= 0; else if (d) q <= 1;"),
        "c"
    );
    assert_eq!(used("always @(posedge r) if (r) q <= 0;"), "");
    assert_eq!(used("always @(c or d) q = 1; initial @(posedge r) $stop;"), "");
}
