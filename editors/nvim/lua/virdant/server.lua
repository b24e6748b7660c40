-- Finds the language server for the commands, reads its answers, and tells the user when a command
-- cannot run.

local M = {}

local START_TIMEOUT_MS = 5000

---@param message string
function M.report_error(message)
  vim.notify('Virdant: ' .. message, vim.log.levels.ERROR)
end

--- The program that the LSP configuration starts.
---@return string
function M.program()
  local cmd = vim.lsp.config.virdant.cmd
  -- The user may have set `cmd` to a function.
  if type(cmd) == 'table' and cmd[1] then
    return cmd[1]
  end
  return 'virdant-ls'
end

--- What to do about a missing program, or nil if it is there.
---@return string?
function M.missing_program_message()
  local program = M.program()
  if vim.fn.executable(program) ~= 0 then
    return nil
  end
  local advice = 'Run `cargo xtask install` in a checkout of virdant-ls.'
  return ('cannot find `%s`. %s'):format(program, advice)
end

---@param buffer integer
---@return vim.lsp.Client?
function M.client(buffer)
  return vim.lsp.get_clients({ bufnr = buffer, name = 'virdant' })[1]
end

--- An answer with `nil` for each `null`. Neovim 0.12 gives `vim.NIL` there, which counts as true,
--- so every answer must pass through this before it is read. Tables are changed in place.
---@param value any
---@return any
function M.without_nulls(value)
  if value == vim.NIL then
    return nil
  end
  if type(value) == 'table' then
    for key, field in pairs(value) do
      value[key] = M.without_nulls(field)
    end
  end
  return value
end

--- Whether any server has been started, even one that has not yet answered.
---@return boolean
local function has_started()
  return #vim.lsp.get_clients({ name = 'virdant', _uninitialized = true }) > 0
end

--- The current buffer's client. Without one, this tells the user why.
---@return vim.lsp.Client?
function M.require_client()
  if vim.bo.filetype ~= 'virdant' then
    M.report_error('this is not a Virdant file.')
    return nil
  end
  -- A command given at start-up comes before the server has answered.
  vim.wait(START_TIMEOUT_MS, function()
    return M.client(0) ~= nil or not has_started()
  end)
  local client = M.client(0)
  if not client then
    local not_running = 'the server is not running. See :checkhealth virdant'
    M.report_error(M.missing_program_message() or not_running)
  end
  return client
end

return M
