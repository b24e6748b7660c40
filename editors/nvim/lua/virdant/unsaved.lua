-- Tells the server about Verilog files and manifests that have unsaved changes.
--
-- A design depends on these files, but the server has no features for them. Attaching it would make
-- Neovim send it their hovers, completions and formatting, and would change their 'omnifunc' and
-- 'formatexpr'. So the notifications are sent from here. A buffer is open for the server only while
-- it is modified; otherwise the server reads the file.

local api = vim.api

local M = {}

local PATTERNS = { '*.v', '*.sv', '*.vh', '*.svh', '[Vv]irdant.toml' }
--- The whole text is sent each time, so changes are gathered for this long.
local DELAY_MS = 150

--- For each client, the version of each document that it was sent, by URI.
---@type table<integer, table<string, integer>>
local sent_versions = {}

--- The loaded buffers whose changes are followed.
---@type table<integer, true>
local followed = {}

local timer = assert(vim.uv.new_timer())

---@param buffer integer
---@return boolean
local function is_verilog_or_manifest(buffer)
  local name = vim.fs.basename(api.nvim_buf_get_name(buffer))
  for _, pattern in ipairs(PATTERNS) do
    if vim.regex([[\C]] .. vim.fn.glob2regpat(pattern)):match_str(name) then
      return vim.bo[buffer].buftype == ''
    end
  end
  return false
end

--- The user may attach the server to these buffers all the same, by hand or by their file types.
---@param client vim.lsp.Client
---@param buffer integer
---@return boolean
local function is_sent_by_neovim(client, buffer)
  return vim.lsp.buf_is_attached(buffer, client.id)
    or vim.list_contains(client.config.filetypes or {}, vim.bo[buffer].filetype)
end

--- The buffers that a client should have open, by URI.
---@param client vim.lsp.Client
---@return table<string, integer>
local function unsaved_buffers(client)
  local buffers = {}
  for buffer in pairs(followed) do
    local is_unsaved = vim.bo[buffer].modified and is_verilog_or_manifest(buffer)
    if is_unsaved and not is_sent_by_neovim(client, buffer) then
      buffers[vim.uri_from_bufnr(buffer)] = buffer
    end
  end
  return buffers
end

---@param buffer integer
---@return string
local function text_of(buffer)
  return table.concat(api.nvim_buf_get_lines(buffer, 0, -1, false), '\n') .. '\n'
end

--- Brings a client's open documents up to date.
---@param client vim.lsp.Client
---@param old_versions table<string, integer>
---@return table<string, integer> versions those that it has now
local function update(client, old_versions)
  local versions = {}
  for uri, buffer in pairs(unsaved_buffers(client)) do
    local document = { uri = uri, version = api.nvim_buf_get_changedtick(buffer) }
    versions[uri] = document.version
    if not old_versions[uri] then
      document.languageId = vim.bo[buffer].filetype
      document.text = text_of(buffer)
      client:notify('textDocument/didOpen', { textDocument = document })
    elseif old_versions[uri] ~= document.version then
      local changes = { { text = text_of(buffer) } }
      client:notify('textDocument/didChange', { textDocument = document, contentChanges = changes })
    end
  end
  for uri in pairs(old_versions) do
    if not versions[uri] then
      client:notify('textDocument/didClose', { textDocument = { uri = uri } })
    end
  end
  return versions
end

--- Sends all changes at once. A request that is made afterwards sees them.
function M.send()
  local versions = {}
  for _, client in ipairs(vim.lsp.get_clients({ name = 'virdant' })) do
    versions[client.id] = update(client, sent_versions[client.id] or {})
  end
  if not vim.deep_equal(versions, sent_versions) then
    sent_versions = versions
    api.nvim_exec_autocmds('User', { pattern = 'VirdantUnsavedSent', modeline = false })
  end
end

local function send_soon()
  timer:start(DELAY_MS, 0, vim.schedule_wrap(M.send))
end

--- Unlike TextChanged, this also notices an edit of a buffer that the cursor is not in.
---@param buffer integer
local function follow(buffer)
  if followed[buffer] or not api.nvim_buf_is_loaded(buffer) then
    return
  end
  if not is_verilog_or_manifest(buffer) then
    return
  end
  followed[buffer] = true
  api.nvim_buf_attach(buffer, false, {
    on_lines = send_soon,
    on_reload = send_soon,
    on_detach = function()
      followed[buffer] = nil
      send_soon()
    end,
  })
end

--- Starts to follow these files. It is called whenever the server attaches to a buffer.
function M.start()
  api.nvim_create_autocmd({ 'BufReadPost', 'BufNewFile', 'BufFilePost', 'BufWritePost' }, {
    group = api.nvim_create_augroup('virdant.unsaved', {}),
    pattern = PATTERNS,
    callback = function(event)
      follow(event.buf)
      send_soon()
    end,
  })
  for _, buffer in ipairs(api.nvim_list_bufs()) do
    follow(buffer)
  end
  M.send()
end

return M
