module top_tb;
    reg clock = 1'b0;
    reg reset;
    wire [8:0] pair;
    wire [15:0] total;

    Top dut (.clock(clock), .reset(reset), .pair(pair), .total(total));

    always #5 clock = !clock;

    initial begin
        reset <= 1'b1;
        @(posedge clock) reset <= 1'b0;
        repeat (9) @(negedge clock) $display("pair %0d, total %0d", pair, total);
        if (total !== 679) $fatal(1, "the bytes add up to 679");
        $finish;
    end
endmodule
