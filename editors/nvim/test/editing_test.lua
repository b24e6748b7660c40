-- The buffer, with each piece of highlighted text as `Group«text»`.
local function painted(lines)
  vim.api.nvim_buf_set_lines(0, 0, -1, false, lines)
  vim.bo.syntax = 'virdant'
  local quiet = { Name = true, LetName = true, Member = true, Field = true, Delimiter = true, TypeArguments = true }
  local result = {}
  for row, line in ipairs(lines) do
    local text, open = '', ''
    for column = 1, #line + 1 do
      local group = vim.fn.synIDattr(vim.fn.synID(row, column, true), 'name'):gsub('^virdant', '')
      group = quiet[group] and '' or group
      if group ~= open then
        text, open = text .. (open ~= '' and '»' or '') .. (group ~= '' and group .. '«' or ''), group
      end
      text = text .. line:sub(column, column)
    end
    result[row] = text
  end
  return result
end

-- Takes painted lines, and checks that their plain text is painted so.
local function check_painting(editor, text)
  local expected = vim.split(text, '\n', { trimempty = true })
  local plain = vim.tbl_map(function(line)
    return (line:gsub('%u%a+«(.-)»', '%1'))
  end, expected)
  for row, line in ipairs(editor:call(painted, plain)) do
    assert(line == expected[row], ('expected %s\n but got %s'):format(expected[row], line))
  end
end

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
  ['keywords that are names'] = [=[
memory Driver«:=» bus Operator«+» net Operator«+» width Operator«+» default Operator«+» fn Operator«+» pub
Signal«wire» async : Type«Bit» Item«mod» Instance«memory» Keyword«of» Type«Ram»
tap Driver«<=» with Operator«&&» let Operator«==» initial Operator«||» for Operator«||» if Operator«||» where
forward Driver«:=» master platform Driver«:=» mosi
]=],
}

local function lines_of_buffer()
  return vim.fn.getline(1, '$')
end

return function(test)
  for name, text in vim.spairs(PAINTINGS) do
    test('highlighting of ' .. name, function(editor)
      check_painting(editor, text)
    end)
  end

  test('typing indents, continues doc comments, and gc comments out', function(editor)
    editor:command('edit new.vir')
    editor:keys('i//> One<CR>two<CR><C-u>mod M { // {<CR>y :=<CR>a<CR>z := when {<CR>else => b<CR>}<CR>}<Esc>5Ggcc')
    local expected = { '//> One', '//> two', 'mod M { // {', '    y :=', '        // a', '    z := when {' }
    editor:expect(vim.list_extend(expected, { '        else => b', '    }', '}' }), lines_of_buffer)
  end)

  test('= indents as the formatter does', function(editor)
    editor:command('lua vim.lsp.enable("virdant", false)')
    local compared = 0
    for _, file in ipairs(vim.fn.glob('../../test-data/**/*.vir', false, true)) do
      local result = vim.system({ editor.server, 'fmt', '-' }, { stdin = vim.fn.readfile(file), text = true }):wait()
      if result.code == 0 then
        -- Under 'expandtab', `=` respells even the indentation that it keeps.
        local formatted = vim.split(result.stdout:gsub('\t', ' '), '\n')
        local indented = editor:call(function(lines)
          vim.cmd('bwipeout!')
          vim.api.nvim_buf_set_lines(0, 0, -1, false, lines)
          vim.cmd('setfiletype virdant | silent normal! gg=G')
          return vim.fn.getline(1, '$')
        end, formatted)
        assert(vim.deep_equal(indented, formatted), file .. '\n' .. table.concat(indented, '\n'))
        compared = compared + 1
      end
    end
    assert(compared > 200, compared .. ' files were formatted')
  end)

  test('the help tags are up to date', function(editor)
    editor:write('doc/virdant.txt', vim.fn.readfile('doc/virdant.txt'))
    editor:command('helptags doc')
    assert(vim.deep_equal(vim.fn.readfile(editor.folder .. '/doc/tags'), vim.fn.readfile('doc/tags')))
    editor:command('help :VirdantPreview')
    editor:expect_cursor('virdant.txt', '*:VirdantPreview*')
  end)
end
