-- Runs a simulation. Its output goes to a split, and the positions in it to the quickfix list.

local api = vim.api
local scratch = require('virdant.scratch')
local server = require('virdant.server')

local M = {}

--- A testbench that never finishes must not fill the memory.
local KEPT_LINES = 10000

--- The forms in which output names a position. See :help errorformat.
local ERROR_FORMAT = table.concat({
  -- Our own diagnostics take two lines: `error[code]: message`, then `--> top.vir:4:5`.
  '%Eerror[%*[a-z-]]: %m',
  '%Wwarning[%*[a-z-]]: %m',
  '%Z%*[ ]--> %f:%l:%c',
  '%Z--> %f:%l:%c',
  -- A testbench prints `FATAL: tb.v:2: message`.
  '%t%*[A-Z]: %f:%l:%c: %m',
  '%t%*[A-Z]: %f:%l: %m',
  -- The Verilog compiler prints `tb.v:2: message`.
  '%f:%l:%c: %m',
  '%f:%l: %m',
}, ',')

--- The buffer of the last simulation.
---@type integer?
local last_buffer

--- Adds lines. A window whose cursor is on the last line follows them, as a terminal would.
---@param buffer integer
---@param lines string[]
local function append(buffer, lines)
  local old_count = api.nvim_buf_line_count(buffer)
  local following = {}
  for _, window in ipairs(vim.fn.win_findbuf(buffer)) do
    if api.nvim_win_get_cursor(window)[1] == old_count then
      table.insert(following, window)
    end
  end

  scratch.set_lines(buffer, -1, -1, lines)
  local excess = old_count + #lines - KEPT_LINES
  if excess > 0 then
    scratch.set_lines(buffer, 0, excess, {})
  end
  for _, window in ipairs(following) do
    api.nvim_win_set_cursor(window, { api.nvim_buf_line_count(buffer), 0 })
  end
end

--- Makes the callback for one of a job's output streams.
---
--- Neovim passes the output split at line breaks, but it may stop in the middle of a line. So the
--- last piece is kept back, to be joined with the first of the next call. See :help channel-lines.
---@param buffer integer
---@return fun(job: integer, pieces: string[])
local function line_writer(buffer)
  local unfinished = ''
  return function(_, pieces)
    local is_end_of_stream = #pieces == 1 and pieces[1] == ''
    pieces[1] = unfinished .. pieces[1]
    if is_end_of_stream and unfinished ~= '' then
      -- The last line had no line break, and no more will come.
      unfinished = ''
    else
      unfinished = table.remove(pieces)
    end

    for index, line in ipairs(pieces) do
      -- Neovim hands over a NUL as a line feed.
      pieces[index] = line:gsub('\n', '\0')
    end
    if api.nvim_buf_is_loaded(buffer) then
      append(buffer, pieces)
    end
  end
end

--- The quickfix items for the positions in the output.
---@param buffer integer
---@return table[]
local function positions_in(buffer)
  -- The first line is the command.
  local lines = api.nvim_buf_get_lines(buffer, 1, -1, false)
  local items = {}
  for _, item in ipairs(vim.fn.getqflist({ lines = lines, efm = ERROR_FORMAT }).items) do
    -- A design can print anything, and `at 12:30: ok` looks like a position too.
    if item.valid == 1 and vim.fn.filereadable(api.nvim_buf_get_name(item.bufnr)) == 1 then
      table.insert(items, item)
    end
  end
  return items
end

---@param buffer integer
---@param title string
---@param verdict string
local function finish(buffer, title, verdict)
  local items = positions_in(buffer)
  -- The list of an earlier run is replaced, even by an empty one. Any other list is kept.
  if vim.fn.getqflist({ title = true }).title == title then
    vim.fn.setqflist({}, 'r', { title = title, items = items })
  elseif #items > 0 then
    vim.fn.setqflist({}, ' ', { title = title, items = items })
  end
  if #items > 0 then
    verdict = verdict .. '; :copen lists the positions'
  end
  append(buffer, { '', '[' .. verdict .. ']' })
end

--- Opens the split, in place of that of the last simulation.
---@param title string
---@return integer buffer
local function open_split(title)
  if last_buffer and api.nvim_buf_is_valid(last_buffer) then
    api.nvim_buf_delete(last_buffer, { force = true })
  end
  local buffer = scratch.create('virdant://sim')
  scratch.set_lines(buffer, 0, -1, { '$ ' .. title:gsub('%c', ' ') })
  scratch.show(buffer, { split = 'below', win = -1, height = math.ceil(vim.o.lines / 4) })
  last_buffer = buffer
  return buffer
end

--- Runs `virdant-ls` until it ends, the user presses CTRL-C, or its split is closed.
---@param arguments string[]
function M.start(arguments)
  local title = 'virdant-ls ' .. table.concat(arguments, ' ')
  local buffer = open_split(title)
  local was_stopped = false

  local job = vim.fn.jobstart(vim.list_extend({ server.program() }, arguments), {
    stdin = 'null',
    on_stdout = line_writer(buffer),
    on_stderr = line_writer(buffer),
    on_exit = function(_, status)
      if not api.nvim_buf_is_loaded(buffer) then
        return
      elseif was_stopped then
        finish(buffer, title, 'Stopped')
      elseif status == 0 then
        finish(buffer, title, 'Finished')
      else
        finish(buffer, title, ('Failed with status %d'):format(status))
      end
    end,
  })

  local function stop()
    was_stopped = true
    vim.fn.jobstop(job)
  end
  vim.keymap.set('n', '<C-c>', stop, { buffer = buffer, desc = 'Stop the simulation' })
  api.nvim_create_autocmd('BufUnload', { buffer = buffer, callback = stop })
end

return M
