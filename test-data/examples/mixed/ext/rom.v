// Bytes from a file, read one clock cycle after their address.
module rom (clk, address, data);
    parameter FILE = "rom.mem";
    parameter DEPTH = 16;
    localparam ADDRESS_BITS = $clog2(DEPTH);

    input clk;
    input [ADDRESS_BITS-1:0] address;
    output reg [7:0] data;

    reg [7:0] bytes [0:DEPTH-1];
    initial $readmemb(FILE, bytes, 0, DEPTH - 1);

    always @(posedge clk) data <= bytes[address];
endmodule
