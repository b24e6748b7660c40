-- Tests :VirdantPreview.

local PREVIEW = 'virdant://preview'

--- Runs in the editor. Returns the lines of a buffer that the preview highlights, trimmed.
---@param name string
---@return string[]
local function highlighted(name)
  local buffer = vim.fn.bufnr(name)
  local namespace = vim.api.nvim_get_namespaces()['virdant.preview']
  local marks = vim.api.nvim_buf_get_extmarks(buffer, namespace, 0, -1, { details = true })
  local lines = {}
  for _, mark in ipairs(marks) do
    local _, row, _, details = unpack(mark)
    vim.list_extend(lines, vim.api.nvim_buf_get_lines(buffer, row, details.end_row, false))
  end
  return vim.tbl_map(vim.trim, lines)
end

--- Runs in the editor. Returns the bar of a buffer's window, between two `|` that mark its ends.
---@param name string
---@return string
local function bar(name)
  local window = vim.fn.bufwinid(name)
  local options = { winid = window, maxwidth = 300 }
  return '|' .. vim.api.nvim_eval_statusline(vim.wo[window].winbar, options).str .. '|'
end

---@param editor virdant.TestEditor
local function open_preview(editor)
  editor:open('src/counter.vir')
  editor:command('VirdantPreview')
  editor:expect_text(PREVIEW, 'assign value = count;')
end

return function(test)
  test('the preview follows typing and writes nothing', function(editor)
    open_preview(editor)
    editor:go_to('value :=')
    editor:keys('$i->add(77)')
    editor:expect_text(PREVIEW, "8'd77")
    assert(not editor:has_file('build'))
  end)

  test('the preview keeps the last good text, marked as stale', function(editor)
    open_preview(editor)
    editor:go_to('value :=')
    editor:keys('$ix<Esc>')
    assert(editor:expect('stale: ', bar, PREVIEW):find('countx'))
    editor:expect_text(PREVIEW, 'assign value = count;')
    editor:keys('u')
    editor:expect('| counter.v|', bar, PREVIEW)
  end)

  test('the preview matches the cursor in both directions', function(editor)
    open_preview(editor)
    editor:keys('8G0')
    editor:expect({ 'assign value = count;' }, highlighted, PREVIEW)
    editor:keys('<C-w>l/count <lt>=<CR>')
    editor:expect({ 'count <= count->add(1);' }, highlighted, 'counter.vir')
    editor:keys('<CR>')
    editor:expect_cursor('counter.vir', 'count <= count')
  end)

  test('the preview follows the buffer, and can be closed and opened again', function(editor)
    open_preview(editor)
    editor:open('src/top.vir')
    editor:expect_text(PREVIEW, 'module Top')
    editor:keys('<C-w>lq')
    editor:expect(0, function(name)
      return vim.fn.bufexists(name)
    end, PREVIEW)
    editor:keys('Go<Esc>:VirdantPreview<CR>')
    editor:expect_text(PREVIEW, 'module Top')
    editor:command('bwipeout! top.vir')
  end)
end
