-- :VirdantPreview. There is one preview, and it follows the Virdant buffer that was entered last.

local api = vim.api
local scratch = require('virdant.scratch')
local server = require('virdant.server')
local source_map = require('virdant.source_map')

local M = {}

local NAMESPACE = api.nvim_create_namespace('virdant.preview')
local AUTOCOMMAND_GROUP = 'virdant.preview'
local TYPING_PAUSE_MS = 50

---@class virdant.Preview
---@field buffer integer the buffer that shows the Verilog
---@field source integer the Virdant buffer that it is made from
---@field timer uv.uv_timer_t waits for a pause in the typing
---@field generation integer counts the changes, so that the answer to an old request is dropped
---@field title string
---@field text? string the Verilog in the buffer
---@field problem? string why that Verilog is not up to date
---@field mappings virdant.Mapping[]

---@type virdant.Preview?
local preview

-- Matching the cursor on one side with lines on the other.

local function clear_highlights()
  for _, buffer in ipairs({ preview.buffer, preview.source }) do
    if api.nvim_buf_is_valid(buffer) then
      api.nvim_buf_clear_namespace(buffer, NAMESPACE, 0, -1)
    end
  end
end

--- Moves the cursor of the window that shows a buffer, and centres the line if it was out of view.
---@param buffer integer
---@param line integer from 0
local function reveal(buffer, line)
  local window = vim.fn.bufwinid(buffer)
  if window == -1 then
    return
  end
  local row = math.min(line + 1, api.nvim_buf_line_count(buffer))
  api.nvim_win_call(window, function()
    local keys = row .. 'G^'
    if row < vim.fn.line('w0') or row > vim.fn.line('w$') then
      keys = keys .. 'zz'
    end
    vim.cmd('keepjumps normal! ' .. keys)
  end)
end

---@param buffer integer
---@param spans virdant.Span[]
local function highlight(buffer, spans)
  for _, span in ipairs(spans) do
    api.nvim_buf_set_extmark(buffer, NAMESPACE, span.first, 0, {
      end_row = span.last + 1,
      hl_group = 'VirdantPreviewMatch',
      hl_eol = true,
      -- The buffer may have become shorter since the server answered.
      strict = false,
    })
  end
  if #spans > 0 then
    reveal(buffer, spans[#spans].first)
  end
end

--- The cursor, moved out of the indentation so that it counts as on the line's statement.
---@param client vim.lsp.Client
---@return lsp.Position
local function cursor_position(client)
  local position = vim.lsp.util.make_position_params(0, client.offset_encoding).position
  local indentation = api.nvim_get_current_line():match('^%s*')
  position.character = math.max(position.character, #indentation)
  return position
end

---@return lsp.Range?
local function source_at_cursor()
  return source_map.source_of(preview.mappings, vim.fn.line('.') - 1)
end

local function follow_cursor()
  clear_highlights()
  local client = server.client(preview.source)
  if not client then
    return
  end
  local current = api.nvim_get_current_buf()
  if current == preview.source then
    highlight(preview.buffer, source_map.verilog_of(preview.mappings, cursor_position(client)))
  elseif current == preview.buffer then
    local range = source_at_cursor()
    if range then
      highlight(preview.source, { { first = range.start.line, last = range['end'].line } })
    end
  end
end

local function jump_to_source()
  local range = source_at_cursor()
  local client = server.client(preview.source)
  if not range or not client then
    return
  end
  local window = vim.fn.bufwinid(preview.source)
  if window == -1 then
    vim.cmd.sbuffer(preview.source)
  else
    api.nvim_set_current_win(window)
  end
  local location = { uri = vim.uri_from_bufnr(preview.source), range = range }
  vim.lsp.util.show_document(location, client.offset_encoding)
end

-- Showing the Verilog.

--- Makes text safe for 'winbar', where `%` starts an item.
---@param text string
---@return string
local function escape_for_bar(text)
  local escaped = text:gsub('%c', ' '):gsub('%%', '%%%%')
  return escaped
end

local function draw_title()
  local bar = ' ' .. escape_for_bar(preview.title)
  if preview.problem then
    local state = preview.text and 'stale' or 'no Verilog'
    -- `%#...#` sets the colour, and `%<` is where a bar that is too long gets cut.
    bar = bar .. '  %#VirdantPreviewStale#' .. state .. ': %<' .. escape_for_bar(preview.problem)
  end
  for _, window in ipairs(vim.fn.win_findbuf(preview.buffer)) do
    vim.wo[window][0].winbar = bar
  end
end

---@param text string?
local function set_text(text)
  if text == preview.text then
    return
  end
  preview.text = text
  local without_last_newline = (text or ''):gsub('\n$', '')
  scratch.set_lines(preview.buffer, 0, -1, vim.split(without_last_newline, '\n'))
end

--- The answer to `virdant/verilog`.
---@class virdant.Verilog
---@field fileName? string
---@field text? string
---@field error? string
---@field mappings? virdant.Mapping[]

---@param answer virdant.Verilog
local function show(answer)
  preview.title = answer.fileName or preview.title
  preview.problem = answer.error
  if answer.text then
    preview.mappings = answer.mappings or {}
    set_text(answer.text)
  else
    -- The last good Verilog stays, but it no longer matches the source.
    preview.mappings = {}
  end
  draw_title()
  follow_cursor()
end

-- Keeping it up to date.

--- Declared here, since it and `refresh` call each other.
local refresh_soon

local function refresh()
  if not preview then
    return
  end
  local client = server.client(preview.source)
  if not client then
    show({ error = 'the server is not attached to the source' })
    return
  end

  local asking_preview = preview
  local generation = preview.generation
  local params = { textDocument = { uri = vim.uri_from_bufnr(preview.source) } }
  client:request('virdant/verilog', params, function(failure, answer)
    local is_outdated = preview ~= asking_preview or preview.generation ~= generation
    if is_outdated then
      return
    end
    if not failure then
      show(server.without_nulls(answer))
    elseif failure.code == vim.lsp.protocol.ErrorCodes.ContentModified then
      refresh_soon()
    else
      show({ error = failure.message })
    end
  end, preview.source)
end

function refresh_soon()
  preview.generation = preview.generation + 1
  preview.timer:start(TYPING_PAUSE_MS, 0, vim.schedule_wrap(refresh))
end

local function follow_buffer()
  local current = api.nvim_get_current_buf()
  if current == preview.source or vim.bo[current].filetype ~= 'virdant' then
    return
  end
  clear_highlights()
  preview.source = current
  set_text(nil)
  show({ fileName = vim.fs.basename(api.nvim_buf_get_name(current)) })
  refresh_soon()
end

---@param buffer integer
local function refresh_if_virdant(buffer)
  if api.nvim_buf_is_valid(buffer) and vim.bo[buffer].filetype == 'virdant' then
    refresh_soon()
  end
end

-- Opening and closing.

---@param buffer integer
local function close_if_preview(buffer)
  if buffer ~= preview.buffer then
    return
  end
  clear_highlights()
  api.nvim_del_augroup_by_name(AUTOCOMMAND_GROUP)
  preview.timer:close()
  preview = nil
end

---@param events string[]
---@param action fun(buffer: integer)
local function on(events, action)
  api.nvim_create_autocmd(events, {
    group = AUTOCOMMAND_GROUP,
    callback = function(event)
      action(event.buf)
    end,
  })
end

local function listen()
  api.nvim_create_augroup(AUTOCOMMAND_GROUP, {})
  on({ 'BufEnter', 'FileType' }, follow_buffer)
  on({ 'CursorMoved', 'CursorMovedI', 'WinEnter' }, follow_cursor)
  on({ 'TextChanged', 'TextChangedI', 'LspAttach', 'LspDetach' }, refresh_if_virdant)
  -- The Verilog also depends on other files, in the editor and outside it.
  on({ 'LspNotify', 'DiagnosticChanged', 'FocusGained' }, refresh_if_virdant)
  api.nvim_create_autocmd('User', {
    group = AUTOCOMMAND_GROUP,
    pattern = 'VirdantUnsavedSent',
    callback = refresh_soon,
  })
  on({ 'BufUnload' }, close_if_preview)
end

local function create()
  api.nvim_set_hl(0, 'VirdantPreviewMatch', { link = 'Visual', default = true })
  api.nvim_set_hl(0, 'VirdantPreviewStale', { link = 'DiagnosticWarn', default = true })
  local buffer = scratch.create('virdant://preview')
  -- This syntax covers plain Verilog too.
  vim.bo[buffer].syntax = 'systemverilog'
  local options = { buffer = buffer, desc = 'Go to the source of this line' }
  vim.keymap.set('n', '<CR>', jump_to_source, options)
  preview = {
    buffer = buffer,
    source = -1, -- `follow_buffer` sets it.
    timer = assert(vim.uv.new_timer()),
    generation = 0,
    title = '',
    mappings = {},
  }
  listen()
end

---@param modifiers { horizontal: boolean }
function M.open(modifiers)
  if not server.require_client() then
    return
  end
  if not preview then
    create()
  end
  scratch.show(preview.buffer, { split = modifiers.horizontal and 'below' or 'right' })
  follow_buffer()
  draw_title()
end

return M
