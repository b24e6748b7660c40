-- Read-only buffers that live as long as a window shows them.

local api = vim.api

local M = {}

---@param name string
---@return integer buffer
function M.create(name)
  local buffer = api.nvim_create_buf(false, true)
  api.nvim_buf_set_name(buffer, name)
  vim.bo[buffer].bufhidden = 'wipe'
  vim.bo[buffer].modifiable = false
  vim.bo[buffer].undolevels = -1
  local options = { buffer = buffer, nowait = true, desc = 'Close this window' }
  vim.keymap.set('n', 'q', '<Cmd>quit<CR>', options)
  return buffer
end

--- Replaces lines, which are counted as for `nvim_buf_set_lines`.
---@param buffer integer
---@param first integer
---@param last integer
---@param lines string[]
function M.set_lines(buffer, first, last, lines)
  vim.bo[buffer].modifiable = true
  api.nvim_buf_set_lines(buffer, first, last, false, lines)
  vim.bo[buffer].modifiable = false
end

--- Opens a split without entering it, unless this tab shows the buffer already.
---@param buffer integer
---@param split vim.api.keyset.win_config
function M.show(buffer, split)
  if vim.fn.bufwinid(buffer) ~= -1 then
    return
  end
  local window = api.nvim_open_win(buffer, false, split)
  vim.wo[window][0].wrap = false
  vim.wo[window][0].spell = false
end

return M
