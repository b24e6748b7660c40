-- The code lens that lists a module's instances.

local M = {}

---@param locations lsp.Location[]
---@param client_id integer
function M.show(locations, client_id)
  if #locations == 0 then
    return vim.notify('Virdant: nothing instantiates this module')
  end
  local encoding = assert(vim.lsp.get_client_by_id(client_id)).offset_encoding
  vim.fn.setqflist({}, ' ', { title = 'Instances', items = vim.lsp.util.locations_to_items(locations, encoding) })
  vim.cmd('botright copen')
end

return M
