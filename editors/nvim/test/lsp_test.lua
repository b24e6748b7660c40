-- Tests Neovim's own LSP features with the server, and the plugin's commands that depend on it.

--- Runs in the editor.
---@param name string a buffer's name, or `%` for the current one
---@return string[]
local function error_codes(name)
  local only_errors = { severity = vim.diagnostic.severity.ERROR }
  local codes = {}
  for _, diagnostic in ipairs(vim.diagnostic.get(vim.fn.bufnr(name), only_errors)) do
    table.insert(codes, diagnostic.code)
  end
  return codes
end

--- Runs in the editor. Like `error_codes`, with the warnings.
---@param name string
---@return string[]
local function all_codes(name)
  return vim.tbl_map(function(diagnostic)
    return diagnostic.code
  end, vim.diagnostic.get(vim.fn.bufnr(name)))
end

--- Runs in the editor. Returns the text of floating windows such as the hover.
---@return string
local function other_windows_text()
  local lines = {}
  for _, window in ipairs(vim.api.nvim_list_wins()) do
    if vim.bo[vim.fn.winbufnr(window)].filetype ~= 'virdant' then
      vim.list_extend(lines, vim.fn.getbufline(vim.fn.winbufnr(window), 1, '$'))
    end
  end
  return table.concat(lines, '\n')
end

--- Runs in the editor. Returns the set of those `names` that the completion menu offers.
---@param names string[]
---@return table<string, true>
local function offered_among(names)
  local offered = vim.empty_dict()
  for _, item in ipairs(vim.fn.complete_info({ 'items' }).items) do
    local name = item.word:match('^%w*')
    if vim.list_contains(names, name) then
      offered[name] = true
    end
  end
  return offered
end

--- Runs in the editor. Asks for lenses, and runs the one with this command if it has arrived.
---@param command string
---@return boolean # whether it ran
local function run_lens_if_there(command)
  vim.lsp.codelens.refresh({ bufnr = 0 })
  for _, lens in ipairs(vim.lsp.codelens.get(0)) do
    if lens.command.command == command then
      vim.lsp.get_clients({ bufnr = 0 })[1]:exec_cmd(lens.command)
      return true
    end
  end
  return false
end

return function(test)
  test('a diagnostic appears and clears', function(editor)
    editor:open('src/top.vir')
    editor:go_to('value[7]')
    editor:keys('ix<Esc>')
    editor:expect({ 'unresolved-name' }, error_codes, '%')
    editor:keys('u')
    editor:expect({}, error_codes, '%')
  end)

  test('an unsaved edit shows in another file', function(editor)
    editor:open('src/top.vir')
    editor:open('src/counter.vir')
    editor:command('%s/value/total/')
    editor:expect({ 'unresolved-name' }, error_codes, 'top.vir')
  end)

  test('a change on disk is picked up', function(editor)
    editor:open('src/top.vir')
    editor:keys('Oimport extra<Esc>')
    editor:expect({ 'unresolved-import' }, error_codes, '%')
    editor:write('src/extra.vir', { 'mod Extra {}' })
    editor:expect({}, error_codes, '%')
  end)

  test('an unsaved Verilog file counts until it is dropped, and gets no features', function(editor)
    editor:write('src/cell.vir', { 'ext export mod cell { incoming a : Bit }' })
    editor:write('ext/cell.v', { 'module cell(input a);', 'endmodule' })
    editor:open('src/cell.vir')
    editor:command('edit ext/cell.v')
    editor:keys('fai[3:0] <Esc>')
    editor:expect({ 'ext-mismatch' }, all_codes, 'cell.vir')
    editor:keys('0f3r0')
    editor:expect({}, all_codes, 'cell.vir')
    editor:keys('r7')
    editor:expect({ 'ext-mismatch' }, all_codes, 'cell.vir')
    editor:expect(0, function()
      return #vim.lsp.get_clients({ bufnr = 0 })
    end)
    editor:command('edit!')
    editor:expect({}, all_codes, 'cell.vir')

    editor:keys('0fai[3:0] <Esc>')
    editor:expect({ 'ext-mismatch' }, all_codes, 'cell.vir')
    editor:command('bwipeout!')
    editor:expect({}, all_codes, 'cell.vir')
  end)

  test('a manifest that was changed before the server started counts', function(editor)
    editor:command("edit Virdant.toml | call append('$', '[')")
    editor:open('src/top.vir')
    editor:expect({ 'bad-manifest' }, error_codes, 'Virdant.toml')
    editor:command('buffer Virdant.toml | undo')
    editor:expect({}, error_codes, 'Virdant.toml')
  end)

  test('a file named in capitals is served', function(editor)
    editor:write('src/OLD.VIR', { 'import counter', 'mod Old { mod c of counter::Gone }' })
    editor:open('src/OLD.VIR')
    editor:expect({ 'unresolved-name' }, error_codes, '%')
  end)

  test('hover shows a port', function(editor)
    editor:open('src/top.vir')
    editor:go_to('value[7]')
    editor:keys('K')
    editor:expect('Word[8]', other_windows_text)
  end)

  test('the definition of a port is in another file', function(editor)
    editor:open('src/top.vir')
    editor:go_to('value[7]')
    editor:keys('<C-]>')
    editor:expect_cursor('counter.vir', 'value : Word[8]')
  end)

  test('completion after -> lists the methods', function(editor)
    editor:open('src/counter.vir')
    editor:go_to('value :=')
    editor:keys('$i-><C-x><C-o>')
    editor:expect({ add = true, inc = true }, offered_among, { 'add', 'inc', 'clock', 'wire' })
  end)

  test('rename reaches other files', function(editor)
    editor:open('src/top.vir')
    editor:go_to('value[7]')
    editor:command('lua vim.lsp.buf.rename("total")')
    editor:expect_text('counter.vir', 'outgoing total')
    editor:expect_text('top.vir', 'timer.total[7]')
  end)

  test('gq formats', function(editor)
    editor:open('src/top.vir')
    editor:command('%s/ *: /:/')
    editor:keys('gggqG')
    editor:expect_text('%', '    outgoing led   : Bit')
  end)

  test(':VirdantExport writes the unsaved design and opens it', function(editor)
    editor:open('src/top.vir')
    editor:command('%s/led/lamp/ | VirdantExport')
    editor:expect_notice('files to build')
    editor:expect_cursor('top.sv', '')
    editor:expect_text('%', 'lamp')
    editor:command('buffer top.vir | %s/lamp/light/ | VirdantExport')
    editor:expect_text('top.sv', 'light')
  end)

  test(':VirdantExport names the first error and writes nothing', function(editor)
    editor:open('src/top.vir')
    editor:command('%s/timer.value/nothing/ | VirdantExport')
    editor:expect_notice('nothing')
    assert(not editor:has_file('build'))
  end)

  test('the lenses list instances and simulate', function(editor)
    editor:open('src/counter.vir')
    editor:expect(true, run_lens_if_there, 'virdant.showInstances')
    editor:command('cfirst')
    editor:expect_cursor('top.vir', 'timer of')
    editor:expect(true, run_lens_if_there, 'virdant.simulate')
    editor:expect_text('virdant://sim', '[Finished')
  end)

  test('commands say why they cannot run', function(editor)
    editor:command('VirdantPreview')
    editor:expect_notice('this is not a Virdant file')
    editor:command("lua vim.lsp.config('virdant', { cmd = { 'no-such-server' } })")
    editor:command('edit src/top.vir | VirdantExport')
    editor:expect_notice('cannot find `no-such-server`')
    editor:command('checkhealth virdant')
    editor:expect_text('%', 'ERROR cannot find `no-such-server`')
  end)

  test(':checkhealth finds the server and the simulator', function(editor)
    editor:open('src/top.vir')
    editor:command('checkhealth virdant')
    local report = editor:expect_text('%', 'OK virdant-ls ')
    assert(report:find('OK Running for') and report:find('OK Icarus'), report)
    assert(not report:find('ERROR') and not report:find('WARNING'), report)
  end)
end
