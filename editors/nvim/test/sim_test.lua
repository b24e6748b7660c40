-- Tests :VirdantSim, with Icarus Verilog.

local OUTPUT = 'virdant://sim'

--- Writes tb.v, a testbench for `Top` that runs these statements.
---@param editor virdant.TestEditor
---@param statements string[]
local function write_testbench(editor, statements)
  editor:write('tb.v', {
    'module tb;',
    '  reg clock = 0;',
    '  wire led;',
    '  Top dut (.clock(clock), .led(led));',
    '  initial begin ' .. table.concat(statements, ' ') .. ' end',
    'endmodule',
  })
end

return function(test)
  test(':VirdantSim runs the module around the cursor', function(editor)
    editor:open('src/top.vir')
    editor:keys('Go<CR>mod Other {<CR>}<Esc>:write<CR>:VirdantSim<CR>')
    assert(editor:expect_text(OUTPUT, '[Finished'):find('sim src/top.vir --top Other', 1, true))
  end)

  test(":VirdantSim outside a module runs the manifest's top", function(editor)
    editor:write('Virdant.toml', { '[prog]', 'top = "board::Chip"' })
    editor:write('src/board.vir', { '', 'mod Spare {}', 'mod Chip {}' })
    editor:open('src/board.vir')
    editor:command('VirdantSim')
    assert(editor:expect_text(OUTPUT, '[Finished'):find('sim src/board.vir --top Chip', 1, true))
  end)

  test(':VirdantSim shows the output of a testbench, and where it fails', function(editor)
    write_testbench(editor, {
      'repeat (256) #1 clock = !clock;',
      '#1 $display("led %b at 12:30: ok", led);',
      '$fatal(1, "no");',
    })
    editor:open('src/top.vir')
    editor:command('VirdantSim Top --testbench tb.v')
    assert(editor:expect_text(OUTPUT, '[Failed with status 1'):find('led 1 at'))
    editor:command('cfirst')
    editor:expect_cursor('tb.v', 'initial begin')
  end)

  test(':VirdantSim lists the errors of a design', function(editor)
    editor:open('src/top.vir')
    editor:command('%s/:= timer/:= nothing ^^ timer/ | VirdantSim Top')
    editor:expect_notice('save top.vir first')
    editor:command('set autowrite | VirdantSim Top')
    editor:expect_text(OUTPUT, '[Failed with status 1')
    editor:command('cfirst')
    editor:expect_cursor('top.vir', 'nothing')
  end)

  test('CTRL-C stops a simulation that never ends', function(editor)
    write_testbench(editor, { '$display("started");', '$fflush;', 'forever #1 clock = !clock;' })
    editor:open('src/top.vir')
    editor:command('VirdantSim Top --testbench tb.v')
    editor:expect_text(OUTPUT, '\nstarted')
    editor:command('wincmd j')
    editor:keys('<C-c>')
    editor:expect_text(OUTPUT, '[Stopped]')
  end)
end
