-- Tests what the plugin does without the server: highlighting, indentation, comments and help.

--- Runs in the editor. Returns the lines with each piece of highlighted text as `Group«text»`.
---@param lines string[]
---@return string[]
local function painted(lines)
  -- These groups would only clutter the expected text.
  local unmarked = { 'Name', 'LetName', 'Member', 'Field', 'Delimiter', 'TypeArguments' }
  vim.api.nvim_buf_set_lines(0, 0, -1, false, lines)
  vim.bo.syntax = 'virdant'

  local result = {}
  for row, line in ipairs(lines) do
    local text = ''
    local open_group = ''
    -- The column past the end has no group, and so closes the last one.
    for column = 1, #line + 1 do
      local group = vim.fn.synIDattr(vim.fn.synID(row, column, true), 'name'):gsub('^virdant', '')
      if vim.list_contains(unmarked, group) then
        group = ''
      end
      if group ~= open_group and open_group ~= '' then
        text = text .. '»'
      end
      if group ~= open_group and group ~= '' then
        text = text .. group .. '«'
      end
      open_group = group
      text = text .. line:sub(column, column)
    end
    result[row] = text
  end
  return result
end

--- Takes painted lines, and checks that their plain text is painted so.
---@param editor virdant.TestEditor
---@param text string
local function check_painting(editor, text)
  local expected = vim.split(text, '\n', { trimempty = true })
  local plain = {}
  for row, line in ipairs(expected) do
    plain[row] = line:gsub('%u%a+«(.-)»', '%1')
  end
  for row, line in ipairs(editor:call(painted, plain)) do
    assert(line == expected[row], ('expected %s\n but got %s'):format(expected[row], line))
  end
end

-- Each line below is one line of source, so it cannot be broken.
-- luacheck: max string line length 140
local PAINTINGS = {
  ['edition 2024'] = [=[
Item«enum» Item«type» Type«Op» Keyword«width» Number«2» { Add Operator«=» Number«0b1_0w2»; }
Item«fn» Call«twice»(a : Type«Word»[Number«8»]) Operator«->» ResultType«p::Pair» { a Operator«->»Method«add»(a) }
Modifier«master» Item«socket» Instance«bus» Keyword«of» Type«mem::Bus»; BlockComment«/* } */»
Signal«mosi» when : Type«Bit»; Signal«implicit» clock : Type«Clock»;
y Driver«:=» Conditional«if» a.case { $Type«Pair» { on_ Operator«=» Constructor«#Add» } } Conditional«else» { b };
Constructor«@idle»() Operator«=>» Builtin«zext»(pOperator«->»width);
]=],
  ['edition 2026'] = [=[
DocComment«//> A doc comment.»
Import«import» uart Comment«// mod "x»
Modifier«ext» Modifier«export» Item«mod» Type«Top» {
Signal«outgoing» Signal«reg» r : Type«Valid»[Type«Word»[Number«0x10»]] Keyword«on» clock {
Special«it» Driver«<=» Conditional«when» { Conditional«case» a[Keyword«dyn» i] Operator«=>» Constructor«@Valid»(Hole«?»)
Conditional«else» Operator«=>» Special«dontcare» } Keyword«unused» a[Number«3»Operator«..»low]
Modifier«client» Item«socket» Instance«s» Keyword«of» Type«Bus» s Driver«:=:» u.s y Driver«:=» Boolean«true»
]=],
  ['the additions'] = [=[
Annotation«@parameter»(String«"a»Escape«\x41»String«"», Number«1») Annotation«@noinitial»
Modifier«pub» Item«mod» Type«Top» Keyword«for» Type«ice40::IceStick» {
Item«mod» Type«Fifo»[Type«T» : Type«Type», Width«n» : Type«Nat»] {
Item«platform» Type«Board» { Signal«outgoing» led : Type«Bit» Keyword«default» Boolean«true» }
Signal«incoming» a : Type«Word»[Number«2» Operator«*» Width«n» Operator«+» Number«1»] Keyword«async»
Signal«memory» m[Number«16»] : Type«T» Signal«bus» sda : Type«Bit» Signal«net» n : Type«Bit»
Modifier«forward» Item«socket» Instance«s» Keyword«of» Type«Pipe»[Type«T»]
Keyword«where» Special«it».ready Keyword«dependson» a
Keyword«initial» r Driver«<=» Builtin«trycast»(a Operator«+.» b Operator«-.» c) c Driver«:=» Builtin«asclock»(a)
Conditional«if» { Conditional«when» a { sda Driver«#=» Keyword«tap» n n Driver«#-» a n Driver«#=#» u.n } }
Keyword«let» x Operator«=» a Conditional«match» x { Conditional«with» Constructor«#A» Operator«=>» x }
]=],
  ['the old spellings'] = [=[
Signal«ciso» a : Type«Bit»
Conditional«if» a { Keyword«drop» b } Conditional«else» Conditional«if» Operator«~»c { }
  Keyword«drop» Special«it».a
]=],
  ['keywords that are names'] = [=[
drop Driver«:=» ciso y Driver«:=» drop z Driver«:=» a
drop Keyword«dependson» ciso
memory Driver«:=» bus Operator«+» net Operator«+» width Operator«+» default Operator«+» fn Operator«+» pub
Signal«wire» async : Type«Bit» Item«mod» Instance«memory» Keyword«of» Type«Ram»
tap Driver«<=» with Operator«&&» let Operator«==» initial Operator«||» for Operator«||» if Operator«||» where
forward Driver«:=» master platform Driver«:=» mosi
]=],
}

local function lines_of_buffer()
  return vim.fn.getline(1, '$')
end

--- Runs in the editor. Returns the lines as `=` indents them, in a new buffer.
---@param lines string[]
---@return string[]
local function reindented(lines)
  vim.cmd('bwipeout!')
  vim.api.nvim_buf_set_lines(0, 0, -1, false, lines)
  vim.cmd('setfiletype virdant | silent normal! gg=G')
  return vim.fn.getline(1, '$')
end

--- The lines of a file as `virdant-ls fmt` writes them, or nil if it has syntax errors.
---@param server string
---@param file string
---@return string[]?
local function formatted_lines(server, file)
  local options = { stdin = vim.fn.readfile(file), text = true }
  local result = vim.system({ server, 'fmt', '-' }, options):wait()
  if result.code ~= 0 then
    return nil
  end
  -- Under 'expandtab', `=` turns tabs into blanks even in the indentation that it keeps.
  local without_tabs = result.stdout:gsub('\t', ' ')
  return vim.split(without_tabs, '\n')
end

return function(test)
  for name, text in vim.spairs(PAINTINGS) do
    test('highlighting of ' .. name, function(editor)
      check_painting(editor, text)
    end)
  end

  test('typing indents, continues doc comments, and gc comments out', function(editor)
    editor:command('edit new.vir')
    editor:keys('i//> One<CR>two<CR><C-u>')
    editor:keys('mod M { // {<CR>y :=<CR>a<CR>z := when {<CR>else => b<CR>}<CR>}<Esc>')
    editor:keys('5Ggcc')
    editor:expect({
      '//> One',
      '//> two',
      'mod M { // {',
      '    y :=',
      '        // a',
      '    z := when {',
      '        else => b',
      '    }',
      '}',
    }, lines_of_buffer)
  end)

  test('= indents as the formatter does', function(editor)
    editor:command('lua vim.lsp.enable("virdant", false)')
    local compared = 0
    for _, file in ipairs(vim.fn.glob('../../test-data/**/*.vir', false, true)) do
      local formatted = formatted_lines(editor.server, file)
      if formatted then
        local indented = editor:call(reindented, formatted)
        assert(vim.deep_equal(indented, formatted), file .. '\n' .. table.concat(indented, '\n'))
        compared = compared + 1
      end
    end
    assert(compared > 200, compared .. ' files were formatted')
  end)

  test('the help tags are up to date', function(editor)
    editor:write('doc/virdant.txt', vim.fn.readfile('doc/virdant.txt'))
    editor:command('helptags doc')
    local fresh_tags = vim.fn.readfile(editor.folder .. '/doc/tags')
    assert(vim.deep_equal(fresh_tags, vim.fn.readfile('doc/tags')))
    editor:command('help :VirdantPreview')
    editor:expect_cursor('virdant.txt', '*:VirdantPreview*')
  end)
end
