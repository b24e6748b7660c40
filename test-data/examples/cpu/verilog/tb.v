// Runs the computer, decodes its serial line, and prints the text.
module tb;
    localparam CYCLE = 2;
    localparam BIT = 104 * CYCLE;

    reg clock = 0;
    always #(CYCLE / 2) clock = !clock;

    wire line;
    wire running;
    Top dut (.clock(clock), .uart_tx(line), .led1(running));

    reg [7:0] character;
    always @(negedge line) begin
        #(BIT / 2);
        repeat (8) #BIT character = {line, character[7:1]};
        #BIT if (line !== 1) $write("<no stop bit>");
        $write("%c", character);
    end

    // When the program halts, the queue and the transmitter can hold five more frames.
    initial begin
        wait (running === 0);
        #(6 * 10 * BIT) $finish;
    end

    initial begin
        #(2000 * BIT) $display("<the program did not halt>");
        $finish;
    end
endmodule
