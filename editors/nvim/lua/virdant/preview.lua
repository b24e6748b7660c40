-- :VirdantPreview. There is one preview, and it follows the Virdant buffer that was entered last.

local api = vim.api
local scratch = require('virdant.scratch')
local server = require('virdant.server')
local source_map = require('virdant.source_map')

local M = {}

local NAMESPACE = api.nvim_create_namespace('virdant.preview')
local TYPING_PAUSE_MS = 50

---@class virdant.Preview
---@field buffer integer
---@field source integer
---@field timer uv.uv_timer_t
---@field requests integer only the answer to the last one counts
---@field title string
---@field shown? string the Verilog in the buffer
---@field problem? string why that Verilog is not up to date
---@field mappings virdant.Mapping[]

---@type virdant.Preview?
local preview

local function clear_highlights()
  for _, buffer in ipairs({ preview.buffer, preview.source }) do
    if api.nvim_buf_is_valid(buffer) then
      api.nvim_buf_clear_namespace(buffer, NAMESPACE, 0, -1)
    end
  end
end

---@param buffer integer
---@param spans virdant.Span[]
local function highlight(buffer, spans)
  for _, span in ipairs(spans) do
    local mark = { end_row = span.last + 1, hl_group = 'VirdantPreviewMatch', hl_eol = true, strict = false }
    api.nvim_buf_set_extmark(buffer, NAMESPACE, span.first, 0, mark)
  end
  local window = vim.fn.bufwinid(buffer)
  if spans[1] and window ~= -1 then
    local row = math.min(spans[#spans].first + 1, api.nvim_buf_line_count(buffer))
    api.nvim_win_call(window, function()
      local is_visible = vim.fn.line('w0') <= row and row <= vim.fn.line('w$')
      vim.cmd(('keepjumps normal! %dG^%s'):format(row, is_visible and '' or 'zz'))
    end)
  end
end

--- The cursor, moved out of the indentation so that it counts as on the line's statement.
---@param client vim.lsp.Client
---@return lsp.Position
local function cursor_position(client)
  local position = vim.lsp.util.make_position_params(0, client.offset_encoding).position
  position.character = math.max(position.character, #api.nvim_get_current_line():match('^%s*'))
  return position
end

---@return lsp.Range?
local function source_at_cursor()
  return source_map.source_of(preview.mappings, vim.fn.line('.') - 1)
end

local function follow_cursor()
  clear_highlights()
  local current, client = api.nvim_get_current_buf(), server.client(preview.source)
  if client and current == preview.source then
    highlight(preview.buffer, source_map.verilog_of(preview.mappings, cursor_position(client)))
  elseif client and current == preview.buffer then
    local range = source_at_cursor()
    highlight(preview.source, { range and { first = range.start.line, last = range['end'].line } })
  end
end

local function jump_to_source()
  local range, client = source_at_cursor(), server.client(preview.source)
  if range and client then
    local window = vim.fn.bufwinid(preview.source)
    if window == -1 then
      vim.cmd.sbuffer(preview.source)
    else
      api.nvim_set_current_win(window)
    end
    vim.lsp.util.show_document({ uri = vim.uri_from_bufnr(preview.source), range = range }, client.offset_encoding)
  end
end

local function draw_title()
  local function plain(text)
    return (text:gsub('%c', ' '):gsub('%%', '%%%%'))
  end
  local bar = ' ' .. plain(preview.title)
  if preview.problem then
    local state = preview.shown and 'stale' or 'no Verilog'
    bar = ('%s  %%#VirdantPreviewStale#%s: %%<%s'):format(bar, state, plain(preview.problem))
  end
  for _, window in ipairs(vim.fn.win_findbuf(preview.buffer)) do
    vim.wo[window][0].winbar = bar
  end
end

---@param text string?
local function set_text(text)
  if text ~= preview.shown then
    preview.shown = text
    scratch.set_lines(preview.buffer, 0, -1, vim.split((text or ''):gsub('\n$', ''), '\n'))
  end
end

--- Without `text`, the last good Verilog stays.
---@param answer { fileName?: string, text?: string, error?: string, mappings?: virdant.Mapping[] }
local function show(answer)
  preview.title = answer.fileName or preview.title
  preview.problem = answer.error
  preview.mappings = answer.text and answer.mappings or {}
  set_text(answer.text or preview.shown)
  draw_title()
  follow_cursor()
end

local refresh_soon

local function refresh()
  local client = server.client(preview.source)
  if not client then
    return show({ error = 'the server is not attached to the source' })
  end
  local asking, number = preview, preview.requests
  local params = { textDocument = { uri = vim.uri_from_bufnr(preview.source) } }
  client:request('virdant/verilog', params, function(failure, answer)
    if preview ~= asking or preview.requests ~= number then
      return
    elseif failure and failure.code == vim.lsp.protocol.ErrorCodes.ContentModified then
      return refresh_soon()
    end
    show(failure and { error = failure.message } or answer)
  end, preview.source)
end

function refresh_soon()
  preview.requests = preview.requests + 1
  preview.timer:start(TYPING_PAUSE_MS, 0, vim.schedule_wrap(function()
    if preview then
      refresh()
    end
  end))
end

local function follow_buffer()
  local current = api.nvim_get_current_buf()
  if current ~= preview.source and vim.bo[current].filetype == 'virdant' then
    clear_highlights()
    preview.source = current
    set_text(nil)
    show({ fileName = vim.fs.basename(api.nvim_buf_get_name(current)) })
    refresh_soon()
  end
end

local function listen()
  local group = api.nvim_create_augroup('virdant.preview', {})
  ---@param events string[]
  ---@param action fun(buffer: integer)
  local function on(events, action)
    api.nvim_create_autocmd(events, { group = group, callback = function(event)
      action(event.buf)
    end })
  end
  on({ 'BufEnter', 'FileType' }, follow_buffer)
  on({ 'CursorMoved', 'CursorMovedI', 'WinEnter' }, follow_cursor)
  -- The Verilog also depends on other files, in the editor and outside it.
  local changes = { 'TextChanged', 'TextChangedI', 'LspAttach', 'LspDetach', 'LspNotify', 'DiagnosticChanged' }
  on({ 'FocusGained', unpack(changes) }, function(buffer)
    if api.nvim_buf_is_valid(buffer) and vim.bo[buffer].filetype == 'virdant' then
      refresh_soon()
    end
  end)
  on({ 'BufUnload' }, function(buffer)
    if buffer == preview.buffer then
      clear_highlights()
      api.nvim_del_augroup_by_id(group)
      preview.timer:close()
      preview = nil
    end
  end)
end

local function create()
  api.nvim_set_hl(0, 'VirdantPreviewMatch', { link = 'Visual', default = true })
  api.nvim_set_hl(0, 'VirdantPreviewStale', { link = 'DiagnosticWarn', default = true })
  local buffer = scratch.create('virdant://preview')
  -- It knows Verilog too, and a `.v` file's type is ambiguous.
  vim.bo[buffer].syntax = 'systemverilog'
  vim.keymap.set('n', '<CR>', jump_to_source, { buffer = buffer, desc = 'Go to the source of this line' })
  local timer = assert(vim.uv.new_timer())
  preview = { buffer = buffer, source = -1, timer = timer, requests = 0, title = '', mappings = {} }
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
