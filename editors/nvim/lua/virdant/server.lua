-- The way to the language server, for every command.

local M = {}

---@param message string
function M.report(message)
  vim.notify('Virdant: ' .. message, vim.log.levels.ERROR)
end

--- The program that the LSP configuration starts.
---@return string
function M.program()
  local cmd = vim.lsp.config.virdant.cmd
  return type(cmd) == 'table' and cmd[1] or 'virdant-ls'
end

--- What to do about a missing program, or nil if it is there.
---@return string?
function M.missing()
  if vim.fn.executable(M.program()) == 0 then
    return ('cannot find `%s`. Run `cargo xtask install` in a checkout of virdant-ls.'):format(M.program())
  end
end

---@param buffer integer
---@return vim.lsp.Client?
function M.client(buffer)
  return vim.lsp.get_clients({ bufnr = buffer, name = 'virdant' })[1]
end

--- The current buffer's client. Without one, this tells the user why.
---@return vim.lsp.Client?
function M.require_client()
  if vim.bo.filetype ~= 'virdant' then
    return M.report('this is not a Virdant file.')
  end
  -- A command given at start-up comes before the server has answered.
  vim.wait(5000, function()
    return M.client(0) ~= nil or #vim.lsp.get_clients({ name = 'virdant', _uninitialized = true }) == 0
  end)
  return M.client(0) or M.report(M.missing() or 'the server is not running. See :checkhealth virdant')
end

return M
