-- :VirdantSim and the Simulate lens. This chooses the module, and sim_output.lua runs it.

local api = vim.api
local server = require('virdant.server')
local sim_output = require('virdant.sim_output')

local M = {}

local REQUEST_TIMEOUT_MS = 10000

---@param name string
local function report_unsaved(name)
  server.report_error(('save %s first: a simulation reads the design from disk.'):format(name))
end

--- Saves the changed Virdant buffers if 'autowrite' allows that, as :make does.
---@return boolean # whether all are saved now. If not, the user has been told.
local function save_sources()
  local may_write = vim.o.autowrite or vim.o.autowriteall
  for _, info in ipairs(vim.fn.getbufinfo({ bufmodified = 1 })) do
    if vim.bo[info.bufnr].filetype == 'virdant' and info.name ~= '' then
      if not may_write then
        report_unsaved(vim.fs.basename(info.name))
        return false
      end
      api.nvim_buf_call(info.bufnr, vim.cmd.update)
    end
  end
  return true
end

---@param file string
---@param module string
---@param options string[] further arguments of `virdant-ls sim`
function M.run(file, module, options)
  local missing = server.missing_program_message()
  if missing then
    server.report_error(missing)
    return
  end
  if not save_sources() then
    return
  end
  if vim.fn.filereadable(file) == 0 then
    report_unsaved('this file')
    return
  end
  local relative_path = vim.fn.fnamemodify(file, ':.')
  sim_output.start(vim.list_extend({ 'sim', relative_path, '--top', module }, options))
end

--- Asks for a list about the current buffer. A request that fails gives an empty one.
---@param client vim.lsp.Client
---@param method string
---@return table[]
local function ask_about_buffer(client, method)
  local params = { textDocument = { uri = vim.uri_from_bufnr(0) } }
  local reply = client:request_sync(method, params, REQUEST_TIMEOUT_MS, 0)
  return reply and server.without_nulls(reply.result) or {}
end

--- The modules that have a Simulate lens. If one is around the cursor, or else is the manifest's
--- `[prog] top`, it is the only one.
---@param client vim.lsp.Client
---@return string[]
local function candidates(client)
  local modules = {}
  local manifest_top = nil ---@type string?
  for _, lens in ipairs(ask_about_buffer(client, 'textDocument/codeLens')) do
    if lens.command and lens.command.command == 'virdant.simulate' then
      local _, module, details = unpack(lens.command.arguments)
      table.insert(modules, module)
      if details and details.isTop then
        manifest_top = module
      end
    end
  end

  local line = vim.fn.line('.') - 1
  for _, item in ipairs(ask_about_buffer(client, 'textDocument/documentSymbol')) do
    local is_around_cursor = item.range.start.line <= line and line <= item.range['end'].line
    if is_around_cursor and vim.list_contains(modules, item.name) then
      return { item.name }
    end
  end
  if manifest_top then
    return { manifest_top }
  end
  return modules
end

---@param arguments string[] an optional module, then options
function M.command(arguments)
  local client = server.require_client()
  if not client then
    return
  end
  local file = api.nvim_buf_get_name(0)
  local first = arguments[1]
  if first and not vim.startswith(first, '-') then
    M.run(file, first, vim.list_slice(arguments, 2))
    return
  end

  local modules = candidates(client)
  if #modules == 0 then
    server.report_error('this file has no module that can be simulated.')
  elseif #modules == 1 then
    M.run(file, modules[1], arguments)
  else
    vim.ui.select(modules, { prompt = 'Module to simulate' }, function(module)
      if module then
        M.run(file, module, arguments)
      end
    end)
  end
end

return M
