-- :VirdantSim and the Simulate lens. The output goes to a split, and the positions in it to the quickfix list.

local api = vim.api
local scratch = require('virdant.scratch')
local server = require('virdant.server')

local M = {}

--- A testbench that never finishes must not fill the memory.
local KEPT_LINES = 10000

local ERROR_FORMAT = table.concat({
  '%Eerror[%*[a-z-]]: %m',
  '%Wwarning[%*[a-z-]]: %m',
  '%Z%*[ ]--> %f:%l:%c',
  '%Z--> %f:%l:%c',
  '%t%*[A-Z]: %f:%l:%c: %m',
  '%t%*[A-Z]: %f:%l: %m',
  '%f:%l:%c: %m',
  '%f:%l: %m',
}, ',')

---@type integer?
local last_output

---@param buffer integer
---@param lines string[]
local function append(buffer, lines)
  local count = api.nvim_buf_line_count(buffer)
  local following = vim.tbl_filter(function(window)
    return api.nvim_win_get_cursor(window)[1] == count
  end, vim.fn.win_findbuf(buffer))
  scratch.set_lines(buffer, -1, -1, lines)
  scratch.set_lines(buffer, 0, math.max(0, count + #lines - KEPT_LINES), {})
  for _, window in ipairs(following) do
    api.nvim_win_set_cursor(window, { api.nvim_buf_line_count(buffer), 0 })
  end
end

--- A job's callback. Output comes in pieces that may end in the middle of a line.
---@param buffer integer
---@return fun(job: integer, pieces: string[])
local function line_writer(buffer)
  local unfinished = ''
  return function(_, pieces)
    local is_end = #pieces == 1 and pieces[1] == ''
    pieces[1] = unfinished .. pieces[1]
    unfinished = (is_end and unfinished ~= '') and '' or table.remove(pieces)
    if api.nvim_buf_is_loaded(buffer) then
      -- Neovim hands over a NUL as a line feed.
      append(buffer, vim.tbl_map(function(line)
        return (line:gsub('\n', '\0'))
      end, pieces))
    end
  end
end

---@param buffer integer
---@param title string
---@param verdict string
local function finish(buffer, title, verdict)
  local found = vim.fn.getqflist({ lines = api.nvim_buf_get_lines(buffer, 1, -1, false), efm = ERROR_FORMAT }).items
  -- A design can print anything, such as a time of day.
  local items = vim.tbl_filter(function(item)
    return item.valid == 1 and vim.fn.filereadable(api.nvim_buf_get_name(item.bufnr)) == 1
  end, found)
  local is_ours = vim.fn.getqflist({ title = true }).title == title
  if #items > 0 or is_ours then
    vim.fn.setqflist({}, is_ours and 'r' or ' ', { title = title, items = items })
  end
  append(buffer, { '', ('[%s%s]'):format(verdict, #items > 0 and '; :copen lists the positions' or '') })
end

--- The simulator reads from disk. As for :make, 'autowrite' allows saving.
---@return boolean
local function sources_are_saved()
  for _, info in ipairs(vim.fn.getbufinfo({ bufmodified = 1 })) do
    if vim.bo[info.bufnr].filetype == 'virdant' and info.name ~= '' then
      if not (vim.o.autowrite or vim.o.autowriteall) then
        server.report(('save %s first: a simulation reads the design from disk.'):format(vim.fs.basename(info.name)))
        return false
      end
      api.nvim_buf_call(info.bufnr, vim.cmd.update)
    end
  end
  return true
end

---@param arguments string[]
local function start(arguments)
  if last_output and api.nvim_buf_is_valid(last_output) then
    api.nvim_buf_delete(last_output, { force = true })
  end
  local title = 'virdant-ls ' .. table.concat(arguments, ' ')
  local buffer = scratch.create('virdant://sim')
  scratch.set_lines(buffer, 0, -1, { '$ ' .. title:gsub('%c', ' ') })
  scratch.show(buffer, { split = 'below', win = -1, height = math.ceil(vim.o.lines / 4) })

  local is_stopped = false
  local job = vim.fn.jobstart(vim.list_extend({ server.program() }, arguments), {
    stdin = 'null',
    on_stdout = line_writer(buffer),
    on_stderr = line_writer(buffer),
    on_exit = function(_, status)
      if api.nvim_buf_is_loaded(buffer) then
        local verdict = status == 0 and 'Finished' or ('Failed with status %d'):format(status)
        finish(buffer, title, is_stopped and 'Stopped' or verdict)
      end
    end,
  })
  last_output = buffer
  local function stop()
    is_stopped = true
    vim.fn.jobstop(job)
  end
  vim.keymap.set('n', '<C-c>', stop, { buffer = buffer, desc = 'Stop the simulation' })
  api.nvim_create_autocmd('BufUnload', { buffer = buffer, callback = stop })
end

---@param file string
---@param module string
---@param options string[] further arguments of `virdant-ls sim`
function M.run(file, module, options)
  if server.missing() then
    return server.report(server.missing())
  elseif not sources_are_saved() then
    return
  elseif vim.fn.filereadable(file) == 0 then
    return server.report('save this file first: a simulation reads the design from disk.')
  end
  start(vim.list_extend({ 'sim', vim.fn.fnamemodify(file, ':.'), '--top', module }, options))
end

---@param client vim.lsp.Client
---@param method string
---@return table[]
local function ask_about_buffer(client, method)
  local reply = client:request_sync(method, { textDocument = { uri = vim.uri_from_bufnr(0) } }, 10000, 0)
  return reply and reply.result or {}
end

--- The modules that have a Simulate lens, or only the one around the cursor.
---@param client vim.lsp.Client
---@return string[]
local function candidates(client)
  local modules = {}
  for _, lens in ipairs(ask_about_buffer(client, 'textDocument/codeLens')) do
    if lens.command and lens.command.command == 'virdant.simulate' then
      table.insert(modules, lens.command.arguments[2])
    end
  end
  local line = vim.fn.line('.') - 1
  for _, item in ipairs(ask_about_buffer(client, 'textDocument/documentSymbol')) do
    if item.range.start.line <= line and line <= item.range['end'].line and vim.list_contains(modules, item.name) then
      return { item.name }
    end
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
  local is_named = arguments[1] and not vim.startswith(arguments[1], '-')
  local modules = is_named and { table.remove(arguments, 1) } or candidates(client)
  if #modules == 0 then
    server.report('this file has no module that can be simulated.')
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
